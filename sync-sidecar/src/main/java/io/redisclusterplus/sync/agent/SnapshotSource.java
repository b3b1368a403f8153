package io.redisclusterplus.sync.agent;

import io.redisclusterplus.redis.Info;
import java.util.Optional;

/** This member as a source of snapshots for others. */
public interface SnapshotSource {
    /** While its Redis follows one outside the group, joiners are to follow it as if it were a master. */
    void importing(boolean now);

    /** For each turn. */
    void observe(Info redis);

    /** See {@link Vitals#limitForFork}. */
    long limitForFork();

    /** Whether enough writes could make a fork run the container out of memory. */
    boolean forkMayReachLimit();

    /** Why a snapshot or a save was lately broken off, if one was. */
    Optional<String> forkProblem();

    /** Why the memory of Redis's container is not being watched, if it should be and is not. */
    default Optional<String> watchProblem() {
        return Optional.empty();
    }

    boolean tableOpen();

    long tableCapacity();

    Optional<String> rdmaProblem();

    Optional<String> rdmaNote();
}
