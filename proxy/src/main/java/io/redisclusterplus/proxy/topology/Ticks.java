package io.redisclusterplus.proxy.topology;

import java.time.Duration;

/** The proxy's clock: nanoseconds that only go forward, and are so large that 0 can mean "long ago". */
public final class Ticks {
    public static final long MILLISECOND = 1_000_000;
    public static final long SECOND = 1000 * MILLISECOND;

    private static final long ORIGIN =
            System.nanoTime() - Duration.ofDays(36_500).toNanos();

    private Ticks() {}

    public static long now() {
        return System.nanoTime() - ORIGIN;
    }
}
