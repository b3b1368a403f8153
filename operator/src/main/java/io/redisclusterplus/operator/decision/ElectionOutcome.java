package io.redisclusterplus.operator.decision;

import java.util.List;
import java.util.Optional;

/** Who is to be master of a replica set that has none, or why nobody is yet. */
public sealed interface ElectionOutcome {
    /** No member that may still come back is better. */
    record Chosen(MemberState member) implements ElectionOutcome {}

    /** {@code members} are those waited for. A pod that does not exist is not among them. */
    record Waiting(Awaited what, List<MemberState> members) implements ElectionOutcome {}

    /** What an election waits for. */
    enum Awaited {
        FENCE,
        HEIR,
        LOADING,
        VOLUMES,
        NEWER_COPY,
        ANY_COPY,
        FIRST_POD,
        BACKUP,
        EMPTY_CLAIM,
        REDIS_CLUSTER
    }

    default Optional<MemberState> winner() {
        return this instanceof Chosen(MemberState member) ? Optional.of(member) : Optional.empty();
    }
}
