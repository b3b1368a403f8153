package io.redisclusterplus.operator.guard;

import java.util.OptionalInt;

/** Parts of the guard's messages. */
final class Words {
    private static final long MEBIBYTE = 1 << 20;

    private Words() {}

    /** Rounded up, for a value that a user is to set. */
    static long mebibytes(long bytes) {
        return Math.ceilDiv(bytes, MEBIBYTE);
    }

    static String members(OptionalInt shard) {
        return "every member" + (shard.isEmpty() ? "" : " of shard " + shard.getAsInt());
    }
}
