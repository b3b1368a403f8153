package io.redisclusterplus.forecast;

import io.redisclusterplus.wire.KeyspaceSample;
import io.redisclusterplus.wire.KeyspaceSample.Database;
import io.redisclusterplus.wire.KeyspaceSample.Growth;
import io.redisclusterplus.wire.KeyspaceSample.Table;
import java.util.List;

/** Samples of a Redis whose table has 2^20 buckets. */
public final class Samples {
    public static final long S = 1 << 20;
    public static final long FORCED = 1_696_596;
    public static final long LIMIT = 180 * S;
    public static final Table EMPTY = new Table(0, 0, false, null);

    private Samples() {}

    public static Table table(long entries, long buckets) {
        return new Table(
                entries,
                8 * buckets,
                false,
                new Growth(buckets, 16 * buckets, FORCED * (buckets / S), 16 * buckets, false));
    }

    public static KeyspaceSample sample(long used, long maxmemory, Database... databases) {
        return new KeyspaceSample(
                1, "Redis 7.0.15", true, used, used, maxmemory, true, false, List.of(databases), null);
    }

    /** A cache that is at its limit. */
    public static KeyspaceSample full(long keys) {
        return sample(LIMIT, LIMIT, new Database(0, table(keys, S), EMPTY));
    }
}
