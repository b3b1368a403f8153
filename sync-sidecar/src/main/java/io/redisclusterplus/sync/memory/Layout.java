package io.redisclusterplus.sync.memory;

import io.redisclusterplus.wire.KeyspaceSample.Growth;
import io.redisclusterplus.wire.KeyspaceSample.Table;

/** The two kinds of hash table that engines keep their keys in. */
enum Layout {
    /** Redis, and Valkey before 8.1: a pointer for each bucket. Growth is forced above 1.618 entries a bucket. */
    CHAINED {
        @Override
        long bytes(long capacity) {
            return capacity * Long.BYTES;
        }

        @Override
        long bytesToHold(long entries) {
            return bytes(powerOfTwoFrom(entries));
        }

        @Override
        long forcedAt(long capacity) {
            return (long) (capacity * 1.618) + 1;
        }
    },

    /**
     * Valkey from 8.1: seven entries in each bucket of 64 bytes. Growth is forced at five times the capacity. The new
     * table is sized for the entries, at 6.4 a bucket, so a forced one is eight times the old.
     */
    BUCKETED {
        @Override
        long bytes(long capacity) {
            return capacity / 7 * 64;
        }

        @Override
        long bytesToHold(long entries) {
            return 64 * powerOfTwoFrom(Math.ceilDiv(entries * 5, 32));
        }

        @Override
        long forcedAt(long capacity) {
            return capacity * 5 - 1;
        }
    };

    abstract long bytes(long capacity);

    abstract long bytesToHold(long entries);

    abstract long forcedAt(long capacity);

    /** {@code capacity} is that of all {@code slots} tables together. */
    Table table(long entries, long capacity, boolean resizing, int slots) {
        if (entries == 0 || capacity == 0) {
            return new Table(entries, bytes(capacity), resizing, null);
        }
        long forcedAt = forcedAt(capacity);
        // Room that is made for an overdue table must still do a moment later, when it has more entries.
        long soon = Math.max(capacity, entries + entries / 8);
        Growth growth = new Growth(
                capacity,
                bytesToHold(soon / slots + 1),
                forcedAt,
                bytesToHold(Math.max(forcedAt, entries) / slots + 1),
                slots > 1);
        return new Table(entries, bytes(capacity), resizing, growth);
    }

    private static long powerOfTwoFrom(long number) {
        return number <= 1 ? 1 : Long.highestOneBit(number - 1) << 1;
    }
}
