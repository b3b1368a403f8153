package io.redisclusterplus.sync.singlemaster;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.wire.Assignment;

/** What a Redis is to be. It follows from the assignment and from one look at that Redis, and from nothing else. */
sealed interface RolePlan {
    /** It is the master, and takes writes once its voters allow. */
    record Lead(Assignment.Master self) implements RolePlan {}

    /** It heads an import: it follows the outside Redis, and the others follow it. */
    record FollowOutside(Assignment.Upstream upstream, long term) implements RolePlan {}

    /** It is the replica of another process. */
    record Follow(Assignment.Master master) implements RolePlan {}

    /** There is no master, so it keeps what it has for the election. */
    record AwaitElection() implements RolePlan {}

    /** The right to write goes with a {@code run_id}, so a Redis that has restarted follows even its own address. */
    static RolePlan of(Assignment assignment, Info own) {
        Assignment.Master master = assignment.master();
        if (master == null) {
            return new AwaitElection();
        }
        if (!master.runId().equals(own.runId())) {
            return new Follow(master);
        }
        return master.upstream() == null ? new Lead(master) : new FollowOutside(master.upstream(), master.term());
    }

    /** Whether a Redis that is master must stop being one first. */
    default boolean deposes() {
        return this instanceof Follow || this instanceof AwaitElection;
    }
}
