package io.redisclusterplus.sync.member;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.sync.fill.FillProgress;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.ShardState;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** What a member does on each turn of its loop. Each topology has one. */
public interface RoleReconciler extends Closeable {
    /** Takes one step. {@code operatorSeenAt} is when the operator last got through, on the monotonic clock. */
    MemberSnapshot reconcile(Assignment assignment, Info own, OptionalLong operatorSeenAt) throws IOException;

    /** Takes a step while no Redis listens. */
    default void whileDown(Assignment assignment) throws IOException {}

    /**
     * Takes a step while Redis runs a script, and answers nothing else.
     *
     * @param last what it was before
     * @param sinceStop for how long the assignment has been to stop replicating
     */
    default void whileInScript(Assignment assignment, Info last, Duration sinceStop) throws IOException {}

    /** For any thread, as soon as there is a new assignment. */
    void assigned(Assignment assignment);

    /** Whether what it last had is still within the lag limit. */
    boolean fresh(Assignment assignment);

    Optional<FillProgress> filling();

    /** Why the last attempt to follow the master failed. */
    @Nullable
    String problem();

    default @Nullable ShardState shardState() {
        return null;
    }
}
