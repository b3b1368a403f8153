package io.redisclusterplus.operator.decision;

import java.time.Duration;

/**
 * The times that the operator's safety depends on. They are measured on monotonic clocks, and scaled by the failover
 * timeout unless one says otherwise. OperatorTimingsTest holds how they must relate to each other and to the sidecar's.
 */
public final class OperatorTimings {
    /** A member that has not answered for this long is taken to be unreachable. */
    public static final Duration UNREACHABLE_AFTER = Duration.ofSeconds(1);

    /** How often a member that has a master is told that an operator is there. It is not scaled. */
    public static final Duration ANSWER_EVERY = Duration.ofMillis(800);

    /** Voters are dropped only on the word of a master heard this lately, or its own loss would drop them. */
    static final Duration JUST_HEARD = Duration.ofMillis(450);

    /** A new voter that has not voted by then is dropped. */
    static final Duration TIME_TO_VOTE = Duration.ofSeconds(2);

    /** A handover is called off if the master stalls for this long instead of stepping down. */
    static final Duration TIME_TO_STEP_DOWN = Duration.ofSeconds(3);

    /** The same for a master that is slow at each of its steps, and stalls in none. */
    static final Duration TIME_TO_STEP_DOWN_SLOWLY = Duration.ofSeconds(30);

    /** After this, the old master is chosen again rather than hold writes for an heir that does not catch up. */
    static final Duration TIME_TO_CATCH_UP = Duration.ofSeconds(2);

    /** How long an election waits for a straggler that was behind when it was last heard, and may have caught up. */
    static final Duration WAIT_IF_BEHIND = Duration.ofSeconds(2);

    /** How long it waits for a straggler that may have the most data. */
    static final Duration WAIT_IF_AHEAD = Duration.ofSeconds(10);

    /** How long it waits when only members that had fallen behind answer, and no volume keeps what the others had. */
    static final Duration WAIT_FOR_CURRENT_COPY = Duration.ofSeconds(30);

    /** How long it waits for a volume whose pod is not back. It is not scaled. */
    static final Duration WAIT_FOR_VOLUME = Duration.ofMinutes(5);

    /** A shard that has had no master for this long gets one by force, since Redis Cluster's election is stuck. */
    static final Duration SHARD_ELECTION_STUCK = Duration.ofSeconds(20);

    private OperatorTimings() {}
}
