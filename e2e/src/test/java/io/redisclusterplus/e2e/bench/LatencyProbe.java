package io.redisclusterplus.e2e.bench;

import io.redisclusterplus.testkit.Eventually;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.exceptions.JedisException;

/** Times a small GET a hundred times a second. */
final class LatencyProbe implements AutoCloseable {
    private final List<Long> nanos = new ArrayList<>();
    private final Thread thread;

    LatencyProbe(Jedis jedis) {
        thread = Thread.ofPlatform().daemon().start(() -> {
            while (!Thread.currentThread().isInterrupted() && nanos.size() < 100_000) {
                long start = System.nanoTime();
                try {
                    jedis.get("absent");
                } catch (JedisException e) {
                    break;
                }
                nanos.add(System.nanoTime() - start);
                LockSupport.parkNanos(10_000_000);
            }
            jedis.close();
        });
    }

    /** Ends it. */
    List<Long> nanos() {
        close();
        return nanos;
    }

    static double p99Millis(List<Long> nanos) {
        return nanos.stream().sorted().toList().get(nanos.size() * 99 / 100) / 1e6;
    }

    @Override
    public void close() {
        thread.interrupt();
        Eventually.holds("the probe to stop", () -> !thread.isAlive());
    }
}
