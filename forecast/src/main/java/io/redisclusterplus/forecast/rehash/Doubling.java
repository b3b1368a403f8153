package io.redisclusterplus.forecast.rehash;

import io.redisclusterplus.forecast.history.History;
import io.redisclusterplus.wire.KeyspaceSample;
import io.redisclusterplus.wire.KeyspaceSample.Growth;
import io.redisclusterplus.wire.KeyspaceSample.Table;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleBiFunction;

/**
 * The next growth of one hash table. A table that is full grows if {@code maxmemory} leaves room, which harms nothing.
 * Otherwise the engine puts it off, up to a second threshold where it allocates the new table regardless.
 *
 * @param expiring it is the table of keys with a TTL
 * @param threshold the number of entries at which it is expected to grow
 * @param bytes what it then allocates, together with the database's other table if that keeps step with it
 * @param roomBytes what it would allocate if room were made as soon as it is full
 */
@RecordBuilder
public record Doubling(
        int database,
        boolean expiring,
        long entries,
        Growth growth,
        Fate fate,
        long threshold,
        long bytes,
        long roomBytes) {
    /** A burst of evictions smaller than this is lost among the ordinary ones. */
    private static final long SLIGHT_BYTES = 128 << 10;

    /** Bytes per key are an estimate, so memory must run out well before the threshold for that to be relied on. */
    private static final double WELL_BEFORE = 0.7;

    /** Within this share of the threshold, a small change in the keys' sizes is enough to reach it. */
    private static final double HAIR = 0.03;

    /** What becomes of a doubling if the count goes on growing. */
    public enum Fate {
        /** There is room for it. */
        FITS,
        /** It is too small to matter, or each hash slot has a small one of its own. */
        SLIGHT,
        /** The count cannot get there, since memory is full before. */
        OUT_OF_REACH,
        /** It is forced when there is no room, so keys are evicted in bulk or writes are refused. */
        HARMFUL
    }

    /**
     * The next doubling of each table that has entries. {@code bytesPerKey} is given a table's measure and its entries.
     */
    static List<Doubling> all(KeyspaceSample sample, ToDoubleBiFunction<String, Long> bytesPerKey) {
        List<Doubling> all = new ArrayList<>();
        for (KeyspaceSample.Database database : sample.databases()) {
            for (boolean expiring : List.of(false, true)) {
                Table table = expiring ? database.expiring() : database.keys();
                Table other = expiring ? database.keys() : database.expiring();
                Growth growth = table.growth();
                if (growth != null) {
                    int together = inStep(table, growth, other) ? 2 : 1;
                    Fate fate = fate(
                            sample,
                            table.entries(),
                            growth,
                            together,
                            bytesPerKey.applyAsDouble(measure(database.index(), expiring), table.entries()));
                    boolean forced = fate == Fate.HARMFUL || fate == Fate.OUT_OF_REACH;
                    all.add(DoublingBuilder.builder()
                            .database(database.index())
                            .expiring(expiring)
                            .entries(table.entries())
                            .growth(growth)
                            .fate(fate)
                            .threshold(forced ? growth.forcedAt() : growth.at())
                            .bytes(together * (forced ? growth.forcedBytes() : growth.bytes()))
                            .roomBytes(together * growth.bytes())
                            .build());
                }
            }
        }
        return all;
    }

    private static boolean inStep(Table table, Growth growth, Table other) {
        return other.growth() != null
                && other.growth().at() == growth.at()
                && Math.abs(table.entries() - other.entries()) <= table.entries() * HAIR;
    }

    private static Fate fate(KeyspaceSample sample, long entries, Growth growth, int together, double bytesPerKey) {
        double room = sample.maxmemory() == 0 ? Double.POSITIVE_INFINITY : sample.maxmemory() - sample.usedBytes();
        if (growth.perSlot()) {
            return Fate.SLIGHT;
        }
        if (Math.max(0, growth.at() - entries) * bytesPerKey + together * growth.bytes() <= room) {
            return Fate.FITS;
        }
        if (together * growth.forcedBytes() < SLIGHT_BYTES) {
            return Fate.SLIGHT;
        }
        long toGo = growth.forcedAt() - entries;
        // A full cache that gains keys, because new ones are smaller than evicted ones, has next to no bytes per key.
        boolean fillsFirst = toGo > HAIR * growth.forcedAt()
                && WELL_BEFORE * toGo * bytesPerKey > Math.max(0, room) + HAIR * sample.usedBytes();
        return fillsFirst ? Fate.OUT_OF_REACH : Fate.HARMFUL;
    }

    /** The table is full, and has not grown. */
    public boolean overdue() {
        return entries >= growth.at() && !growth.perSlot();
    }

    /** The name of the table's count in the history. */
    public String measure() {
        return measure(database, expiring);
    }

    private static String measure(int database, boolean expiring) {
        return expiring ? History.expiringOf(database) : History.keysOf(database);
    }

    double progress() {
        return (double) entries / threshold;
    }
}
