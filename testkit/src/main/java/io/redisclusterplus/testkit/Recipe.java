package io.redisclusterplus.testkit;

import java.util.UUID;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.Pipeline;

/**
 * Brings a cache to a forced doubling. Large values fill it while its table is not yet full. Then small ones take their
 * place, so the number of keys goes on rising while there is never room for a larger table.
 */
public enum Recipe {
    /** 2^17 buckets. */
    REDIS(1 << 17, 212_075, 24 << 20, 200),
    /** 2^12 buckets of seven. */
    VALKEY(7 << 12, 143_359, 16 << 20, 800);

    /** An ordinary write evicts a key or two. */
    public static final int BULK = 1000;

    private static final int SMALL_VALUE = 16;

    private final int capacity;
    private final int forcedAt;
    private final long maxmemory;
    private final int largeValue;

    Recipe(int capacity, int forcedAt, long maxmemory, int largeValue) {
        this.capacity = capacity;
        this.forcedAt = forcedAt;
        this.maxmemory = maxmemory;
        this.largeValue = largeValue;
    }

    /** The number of keys at which the table is full. */
    public int capacity() {
        return capacity;
    }

    /** The number of keys at which it grows without room. */
    public int forcedAt() {
        return forcedAt;
    }

    /** The server needs this, and {@code allkeys-lru}. */
    public long maxmemory() {
        return maxmemory;
    }

    public void fill(Jedis jedis) {
        write(jedis, "big:", capacity * 3 / 4, largeValue);
    }

    /** Adds small keys until there are at least that many, and never more than a few beyond. */
    public void growTo(Jedis jedis, long keys) {
        for (long has; (has = jedis.dbSize()) < keys; ) {
            addSmall(jedis, (int) Math.min(500, keys - has));
        }
    }

    public static void addSmall(Jedis jedis, int count) {
        write(jedis, UUID.randomUUID().toString().substring(0, 8), count, SMALL_VALUE);
    }

    public static void write(Jedis jedis, String prefix, int count, int valueBytes) {
        String value = "v".repeat(valueBytes);
        try (Pipeline pipeline = jedis.pipelined()) {
            for (int i = 0; i < count; i++) {
                pipeline.set(prefix + i, value);
                if (i % 250 == 0) {
                    pipeline.sync();
                }
            }
        }
    }

    /**
     * The most keys that one write evicts. It stops at the first bulk. Eviction comes before the command after the
     * write, which here counts the keys.
     */
    public static long worstOfSingleWrites(Jedis jedis, int writes) {
        long worst = 0;
        long keys = jedis.dbSize();
        for (int i = 0; i < writes && worst <= BULK; i++) {
            long before = keys;
            addSmall(jedis, 1);
            keys = jedis.dbSize();
            worst = Math.max(worst, before + 1 - keys);
        }
        return worst;
    }
}
