package io.redisclusterplus.time;

import java.time.Duration;

/** A moment on a monotonic clock. */
public record Deadline(MonotonicClock clock, long nanoTime) {
    /** On the system's clock. */
    public static Deadline in(Duration time) {
        return MonotonicClock.SYSTEM.in(time);
    }

    public boolean passed() {
        return clock.nanoTime() - nanoTime >= 0;
    }

    /** Negative once it has passed. */
    public Duration left() {
        return Duration.ofNanos(nanoTime - clock.nanoTime());
    }

    public Deadline orLater(Deadline other) {
        return other.nanoTime - nanoTime > 0 ? other : this;
    }
}
