package io.redisclusterplus.proxy.cache;

/**
 * How often each read has come lately, by its hash. A read that shares its place with another wears that one's count
 * down before it takes the place, so the many reads that come once cannot push a hot one out or pass for one.
 */
final class ReadFrequency {
    private static final int PLACES = 1 << 12;

    /** For each place: the high half of the hash, then the count. */
    private final int[] table = new int[2 * PLACES];

    /** Counts a read, and returns its count. */
    int add(long hash) {
        int at = place(hash);
        if (table[at] == (int) (hash >>> 32)) {
            return ++table[at + 1];
        }
        if (--table[at + 1] <= 0) {
            table[at] = (int) (hash >>> 32);
            table[at + 1] = 1;
        }
        return 0;
    }

    int of(long hash) {
        int at = place(hash);
        return table[at] == (int) (hash >>> 32) ? table[at + 1] : 0;
    }

    private static int place(long hash) {
        return 2 * ((int) hash & (PLACES - 1));
    }

    /** Halves every count. */
    void decay() {
        for (int at = 1; at < table.length; at += 2) {
            table[at] >>= 1;
        }
    }
}
