package io.redisclusterplus.operator.guard;

import java.util.Locale;

/** Numbers as the guard's messages give them. */
final class Words {
    private static final long MEBIBYTE = 1 << 20;

    private Words() {}

    static String size(long bytes) {
        if (bytes < MEBIBYTE) {
            return bytes < 1024 ? bytes + " B" : bytes / 1024 + " KiB";
        }
        return String.format(Locale.ROOT, "%.1f MiB", (double) bytes / MEBIBYTE);
    }

    /** Rounded up, for a value that a user is to set. */
    static long mebibytes(long bytes) {
        return Math.ceilDiv(bytes, MEBIBYTE);
    }

    static String members(int shard) {
        return "every member" + (shard < 0 ? "" : " of shard " + shard);
    }

    static String count(long number) {
        return String.format(Locale.ROOT, "%,d", number);
    }
}
