package io.redisclusterplus.e2e;

import io.redisclusterplus.testkit.DataSets;
import io.redisclusterplus.testkit.Ports;
import io.redisclusterplus.testkit.RedisServer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;

/** A test of the packaged {@code rcp-sync} beside real Redis servers, all of which it ends afterwards. */
public abstract class ProcessTest {
    private final Deque<AutoCloseable> started = new ArrayDeque<>();

    protected <T extends AutoCloseable> T own(T resource) {
        started.push(resource);
        return resource;
    }

    protected RedisServer redisWithImages(int count) {
        RedisServer redis = own(RedisServer.start());
        redis.run(DataSets::everyType);
        redis.run(jedis -> DataSets.images(jedis, count));
        return redis;
    }

    /** A Redis that takes its time over each key, so that a test can act in the middle of a fill. */
    protected RedisServer slowRedis() {
        return own(RedisServer.start("--key-load-delay", "50000", "--loading-process-events-interval-bytes", "1024"));
    }

    protected static String freeAddress() {
        return "127.0.0.1:" + Ports.free();
    }

    public static String[] with(List<String> first, String... rest) {
        return Stream.concat(first.stream(), Stream.of(rest)).toArray(String[]::new);
    }

    protected Product serve(RedisServer redis, String listen, String... options) {
        return own(Product.start(with(List.of("serve", "--redis", redis.address(), "--listen", listen), options)))
                .awaitOutput("Listening");
    }

    protected Product pull(String from, RedisServer redis, String... options) {
        return own(Product.start(with(List.of("pull", "--from", from, "--redis", redis.address()), options)));
    }

    @AfterEach
    public void endAll() throws Exception {
        while (!started.isEmpty()) {
            started.pop().close();
        }
    }
}
