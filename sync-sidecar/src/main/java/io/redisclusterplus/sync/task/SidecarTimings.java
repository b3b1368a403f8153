package io.redisclusterplus.sync.task;

import java.time.Duration;

/**
 * The sidecar's times that safety depends on. {@code SidecarTimingsTest} holds the inequalities between them. Those
 * marked "scaled" are for a failover timeout of one second, and grow with it.
 */
public final class SidecarTimings {
    /** Between two turns of the member's loop. */
    public static final Duration TURN = Duration.ofMillis(200);

    public static final Duration IDLE_TURN = Duration.ofSeconds(1);

    /** Redis forks unannounced too, and that is seen only on the member's next turn. */
    public static final Duration TIME_TO_NOTICE_FORK = Duration.ofSeconds(1);

    /** It outlasts a slow command, because a connection that is given up may not be had again at maxclients. */
    public static final Duration REDIS_TIMEOUT = Duration.ofSeconds(15);

    /** Between two votes of one voter. Scaled. */
    public static final Duration VOTE_EVERY = Duration.ofMillis(300);

    /** A master takes a vote for fresh until this long after the date in its name. */
    public static final Duration VOTE_IS_FRESH = Duration.ofSeconds(1);

    /** When a voter reports that its next vote should have been confirmed. Scaled. */
    public static final Duration VOTE_IS_LATE = Duration.ofSeconds(1);

    /** How late Redis may be in noticing the end of a vote, beside its own tick. Scaled. */
    public static final Duration FENCE_MARGIN = Duration.ofMillis(50);

    /** A master that hears from nobody for this long is cut off, and its successor is taking writes. Scaled. */
    public static final Duration HOLD_WHEN_CUT_OFF = Duration.ofSeconds(3);

    /** A deposed master holds writes for long enough for an operator pod to restart. Scaled. */
    public static final Duration HOLD_WITHOUT_OPERATOR = Duration.ofSeconds(5);

    /** A master may be cut off together with the voter or the operator that it still hears. Scaled. */
    public static final Duration HOLD_AT_MOST = Duration.ofSeconds(30);

    /** The most that one turn counts towards those three, since nobody can vote or elect during a slow command. */
    public static final Duration HOLD_PER_TURN = Duration.ofMillis(300);

    /** A hibernating shard's pause. It is renewed on every turn, and outlasts the sidecar until Redis stops too. */
    public static final Duration HOLD_TO_HIBERNATE = Duration.ofSeconds(30);

    /** How long a master waits before it forks for a full sync that no sidecar has admitted. */
    public static final Duration FULL_SYNC_DELAY = Duration.ofSeconds(5);

    /** A resync that takes longer has turned out to be a full one, and is dropped. */
    public static final Duration TIME_TO_RECONNECT = Duration.ofSeconds(3);

    /**
     * A Redis that loads from a silent master answers nothing for this long, and an election may wait for it. Scaled.
     */
    public static final Duration SOURCE_SILENCE = Duration.ofSeconds(3);

    /** What a volume's provenance claims is at least this old. */
    public static final Duration SURELY_SAVED = Duration.ofSeconds(3);

    private SidecarTimings() {}
}
