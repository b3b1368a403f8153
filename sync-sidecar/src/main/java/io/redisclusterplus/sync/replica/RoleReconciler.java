package io.redisclusterplus.sync.replica;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.ShardState;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** What a member does on each turn of its loop. Each topology has one. */
public interface RoleReconciler extends Closeable {
    /** Takes one step. {@code operatorSeenAt} is when the operator last got through, on the monotonic clock. */
    MemberSnapshot reconcile(Assignment assignment, Info own, OptionalLong operatorSeenAt) throws IOException;

    /** Forgets the Redis process that it last saw, since another has taken its place. */
    default void reset() {}

    /** Takes a step while there is no assignment, as after the saved one was lost. */
    default void whileUnassigned(Info own) throws IOException {}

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
    default void assigned(Assignment assignment) {}

    default @Nullable ShardState shardState() {
        return null;
    }
}
