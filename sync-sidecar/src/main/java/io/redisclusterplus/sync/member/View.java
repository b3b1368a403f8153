package io.redisclusterplus.sync.member;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.wire.Assignment;
import org.jspecify.annotations.Nullable;

/**
 * What one turn of the member's loop saw.
 *
 * @param applied the assignment it had carried out before it looked
 * @param info null when no Redis is there
 */
record View(
        @Nullable Assignment applied,
        @Nullable Info info,
        Writes writes,
        boolean ready,
        boolean seesMaster,
        long lagBytes,
        @Nullable String problem) {

    /** What becomes of a client's write. */
    enum Writes {
        TAKEN,
        HELD,
        REFUSED
    }

    boolean writable() {
        return writes == Writes.TAKEN;
    }

    static final View NOTHING = new View(null, null, Writes.REFUSED, false, false, 0, null);
}
