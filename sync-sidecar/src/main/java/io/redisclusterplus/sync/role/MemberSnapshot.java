package io.redisclusterplus.sync.role;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.wire.Assignment;
import org.jspecify.annotations.Nullable;

/**
 * What one turn of the member's loop saw.
 *
 * @param applied the assignment it had carried out before it looked
 * @param info null when no Redis is there
 */
public record MemberSnapshot(
        @Nullable Assignment applied,
        @Nullable Info info,
        Writes writes,
        boolean ready,
        boolean seesMaster,
        long lagBytes,
        @Nullable String problem) {

    /** What becomes of a client's write. */
    public enum Writes {
        TAKEN,
        HELD,
        REFUSED
    }

    public boolean writable() {
        return writes == Writes.TAKEN;
    }

    public static final MemberSnapshot NOTHING = new MemberSnapshot(null, null, Writes.REFUSED, false, false, 0, null);
}
