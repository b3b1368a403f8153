package io.redisclusterplus.time;

import java.time.Duration;

/** A moment on the monotonic clock. */
public record Deadline(long nanoTime) {
    public static Deadline in(Duration time) {
        return new Deadline(System.nanoTime() + time.toNanos());
    }

    public boolean passed() {
        return System.nanoTime() - nanoTime >= 0;
    }

    public Deadline orLater(Deadline other) {
        return other.nanoTime - nanoTime > 0 ? other : this;
    }
}
