package io.redisclusterplus.sync.fence;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.sync.task.SidecarTimings;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.SharedTimings;
import java.time.Duration;
import java.util.Collections;
import java.util.List;

/**
 * The times of one vote. Each vote carries its own, and the master goes by those, so the two never have to agree on the
 * failover timeout.
 *
 * <p>They grow with the master's slowness. Say a client keeps it in reads of 0.8 s: a renewal then takes about three of
 * those, 2.4 s, and a vote of 2.5 s would run out before the next was in place. So it lasts 2 × 2.4 + 0.5 = 5.3 s, and
 * a successor waits for that long.
 *
 * @param term how long the vote lasts from when Redis reads it
 * @param delay a vote that took longer than this to reach Redis does not count towards lifting a fence
 * @param margin how late Redis may be in noticing the end of the term
 * @param late when the next vote should long have been confirmed
 */
record LeaseTimes(Duration term, Duration delay, Duration margin, Duration late) {

    private static final Duration SLACK = Duration.ofMillis(500);
    private static final Duration PROMPT = Duration.ofMillis(100);
    private static final Duration MOST_SLOWNESS = Duration.ofSeconds(30);
    private static final int ROUND_TRIPS_IN_A_RENEWAL = 3;

    /** {@code roundTrip} is how long {@code master} took to get, and {@code lastRenewal} the whole renewal before. */
    static LeaseTimes of(FailoverTimeout timeout, Info master, Duration roundTrip, Duration lastRenewal) {
        Duration slowness = Collections.min(
                List.of(MOST_SLOWNESS, longer(lastRenewal, roundTrip.multipliedBy(ROUND_TRIPS_IN_A_RENEWAL))));
        // An idle Redis looks at its timeouts hz times a second, and a write that wakes it comes first.
        Duration tick = Duration.ofSeconds(1).dividedBy(Math.max(1, master.number("configured_hz")));
        return new LeaseTimes(
                longer(
                        timeout.scale(SharedTimings.VOTE_LASTS),
                        slowness.multipliedBy(2).plus(SLACK)),
                longer(timeout.scale(SidecarTimings.VOTE_IS_FRESH), slowness),
                timeout.scale(SidecarTimings.FENCE_MARGIN)
                        .plus(tick)
                        .plus(slowness.dividedBy(ROUND_TRIPS_IN_A_RENEWAL)),
                timeout.scale(SidecarTimings.VOTE_IS_LATE).plus(slowness));
    }

    /** Whether the master is so slow that a renewal takes a good part of the term. */
    boolean allowForSlowness(FailoverTimeout timeout) {
        return late.compareTo(timeout.scale(SidecarTimings.VOTE_IS_LATE).plus(PROMPT)) > 0;
    }

    private static Duration longer(Duration one, Duration other) {
        return one.compareTo(other) >= 0 ? one : other;
    }
}
