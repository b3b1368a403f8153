package io.redisclusterplus.sync.replica;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.wire.Assignment;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * What one turn of the member's loop saw.
 *
 * @param applied the assignment it had carried out before it looked
 * @param info null when no Redis is there
 * @param masterAheadBy in bytes; empty if the master did not answer
 */
public record MemberSnapshot(
        @Nullable Assignment applied,
        @Nullable Info info,
        Writes writes,
        boolean ready,
        OptionalLong masterAheadBy,
        @Nullable String problem) {

    /** What becomes of a client's write. */
    public enum Writes {
        TAKEN,
        /** It waits for the master's successor. */
        HELD,
        /** It is refused, or waits for the write lease. */
        REFUSED
    }

    public static final MemberSnapshot NOTHING = of(null, null);

    /** The snapshot of a member that takes no writes, is not ready and sees no master. */
    public static MemberSnapshot of(@Nullable Assignment applied, @Nullable Info info) {
        return new MemberSnapshot(applied, info, Writes.REFUSED, false, OptionalLong.empty(), null);
    }

    public MemberSnapshot withWrites(Writes now) {
        return new MemberSnapshot(applied, info, now, ready, masterAheadBy, problem);
    }

    public MemberSnapshot readyIf(boolean serves) {
        return new MemberSnapshot(applied, info, writes, serves, masterAheadBy, problem);
    }

    public MemberSnapshot seeingMaster(long lagBytes) {
        return new MemberSnapshot(applied, info, writes, ready, OptionalLong.of(lagBytes), problem);
    }

    public MemberSnapshot withProblem(@Nullable String now) {
        return new MemberSnapshot(applied, info, writes, ready, masterAheadBy, now);
    }

    /** After a turn that failed, and so measured no lag. */
    public MemberSnapshot failed(@Nullable String why) {
        return new MemberSnapshot(applied, info, writes, ready, seesMaster() ? OptionalLong.of(0) : masterAheadBy, why);
    }

    public boolean writable() {
        return writes == Writes.TAKEN;
    }

    public boolean seesMaster() {
        return masterAheadBy.isPresent();
    }

    public long lagBytes() {
        return masterAheadBy.orElse(0);
    }
}
