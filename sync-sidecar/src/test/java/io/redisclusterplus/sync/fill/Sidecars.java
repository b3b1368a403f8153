package io.redisclusterplus.sync.fill;

import io.redisclusterplus.redis.Login;
import io.redisclusterplus.testkit.DataSets;
import io.redisclusterplus.testkit.RedisServer;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;

/** Starts sidecars for one test, and ends them all after it. */
final class Sidecars implements AutoCloseable {
    static final long SMALL_TABLE = 8 << 20;
    static final long LARGE_TABLE = 256 << 20;

    private final Deque<Sidecar> started = new ArrayDeque<>();

    Sidecar start(String... redisSettings) throws IOException {
        return start(LARGE_TABLE, redisSettings);
    }

    Sidecar start(long tableBytes, String... redisSettings) throws IOException {
        return add(new Sidecar(RedisServer.start(redisSettings), Login.NONE, tableBytes, Duration.ofMinutes(5)));
    }

    Sidecar withImages(int count, long tableBytes, String... redisSettings) throws IOException {
        Sidecar sidecar = start(tableBytes, redisSettings);
        sidecar.redis.run(jedis -> DataSets.images(jedis, count));
        return sidecar;
    }

    Sidecar add(Sidecar sidecar) {
        started.push(sidecar);
        return sidecar;
    }

    @Override
    public void close() throws IOException {
        for (Sidecar sidecar : started) {
            sidecar.close();
        }
    }
}
