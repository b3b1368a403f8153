package io.redisclusterplus.wire;

import java.time.Duration;

/**
 * The times of the sidecar that the operator counts on. SidecarTimingsTest and OperatorTimingsTest each hold their own
 * program's times against these. All but the heartbeat are scaled by the {@link FailoverTimeout}.
 */
public final class SharedTimings {
    /** The least that a vote lasts. */
    public static final Duration VOTE_LASTS = Duration.ofMillis(2500);

    /** Between two votes while the master takes no writes. A fence that then falls for a moment holds nobody up. */
    public static final Duration IDLE_VOTE_EVERY = Duration.ofMillis(900);

    /** With no voter left to say so, a write lease counts as run out after this. A slow master's may last longer. */
    public static final Duration WRITE_LEASE_RUN_OUT = Duration.ofSeconds(5);

    /** The longest that a sidecar sends an operator nothing. */
    public static final Duration IDLE_HEARTBEAT = Duration.ofMillis(345);

    /** After this long without a word, a sidecar takes it that no operator will take the master's job off it. */
    public static final Duration OPERATOR_GONE = Duration.ofSeconds(3);

    private SharedTimings() {}
}
