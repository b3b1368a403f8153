package io.redisclusterplus.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.Pipeline;

/** Writes keys of every type, in two databases, until it is closed. Closing fails if a write did. */
public final class Writer implements AutoCloseable {
    private static final int MAX_ROUNDS = 1_000_000;

    private final AtomicInteger rounds = new AtomicInteger();
    private final CompletableFuture<Void> running;
    private volatile boolean stopping;

    /** Takes the connection over. Each round also overwrites a value of {@code ballastBytes}. */
    public Writer(Jedis jedis, int ballastBytes, Duration pause) {
        byte[] ballast = DataSets.randomBytes(ballastBytes, 1);
        running = CompletableFuture.runAsync(() -> write(jedis, ballast, pause), task -> new Thread(task).start());
        awaitMoreRounds();
    }

    private void write(Jedis jedis, byte[] ballast, Duration pause) {
        try (jedis) {
            for (int round = 0; !stopping && round < MAX_ROUNDS; round = rounds.incrementAndGet()) {
                jedis.select(round % 2 * 3);
                try (Pipeline pipeline = jedis.pipelined()) {
                    DataSets.writeEveryType(pipeline, "live", round);
                    pipeline.set("ballast".getBytes(UTF_8), ballast);
                    for (Object reply : pipeline.syncAndReturnAll()) {
                        if (reply instanceof RuntimeException refusal) {
                            throw refusal;
                        }
                    }
                }
                LockSupport.parkNanos(pause.toNanos());
            }
        }
    }

    public void awaitMoreRounds() {
        int target = rounds.get() + 10;
        Eventually.holds("more writes", () -> rounds.get() >= target || running.isDone());
    }

    @Override
    public void close() {
        stopping = true;
        running.join();
    }
}
