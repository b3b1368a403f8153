package io.redisclusterplus.operator.decision;

import java.time.Duration;
import java.time.Instant;

/**
 * Compares the wall clock with a time that another machine stored. That serves only for waits that are safe to cut
 * short. A clock that is far off, either way, ends such a wait at once, so it cannot hold up a successor.
 */
public final class WallTime {
    private WallTime() {}

    public static boolean isWithin(Duration limit, Instant stored, Instant now) {
        return Duration.between(stored, now).abs().compareTo(limit) < 0;
    }
}
