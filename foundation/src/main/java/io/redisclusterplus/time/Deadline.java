package io.redisclusterplus.time;

import java.time.Duration;

/** A moment on a monotonic clock. */
public record Deadline(MonotonicClock clock, long nanoTime) {
    /** The moment that lies so far ahead on the system's clock. */
    public static Deadline in(Duration time) {
        return MonotonicClock.SYSTEM.in(time);
    }

    public boolean passed() {
        return clock.nanoTime() - nanoTime >= 0;
    }

    /** The time until the deadline, which is negative once it has passed. */
    public Duration left() {
        return Duration.ofNanos(nanoTime - clock.nanoTime());
    }

    public Deadline orLater(Deadline other) {
        return other.nanoTime - nanoTime > 0 ? other : this;
    }
}
