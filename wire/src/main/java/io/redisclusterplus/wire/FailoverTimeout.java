package io.redisclusterplus.wire;

import java.time.Duration;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The silence that counts as a failure. Every time by which a failure is detected is written for one second, and scaled
 * by this, so that they keep their order.
 */
public record FailoverTimeout(int seconds) implements Comparable<FailoverTimeout> {
    public static final FailoverTimeout DEFAULT = new FailoverTimeout(1);

    public FailoverTimeout {
        if (seconds < 1) {
            throw new IllegalArgumentException("a failover timeout must be at least 1 second, not " + seconds);
        }
    }

    /** A timeout of that many seconds, or the default for null. */
    public static FailoverTimeout of(@Nullable Integer seconds) {
        return seconds == null ? DEFAULT : new FailoverTimeout(seconds);
    }

    /**
     * The seconds as they are saved and sent. The default is left out, so that it reads the same in a release that
     * knows no timeout.
     */
    public @Nullable Integer unlessDefault() {
        return equals(DEFAULT) ? null : seconds;
    }

    public Duration scale(Duration atOneSecond) {
        return atOneSecond.multipliedBy(seconds);
    }

    /** Lengthens a wait to three timeouts. A longer wait stays as it is. */
    public Duration stretch(Duration wait) {
        return Collections.max(List.of(wait, Duration.ofSeconds(3L * seconds)));
    }

    @Override
    public int compareTo(FailoverTimeout other) {
        return Integer.compare(seconds, other.seconds);
    }
}
