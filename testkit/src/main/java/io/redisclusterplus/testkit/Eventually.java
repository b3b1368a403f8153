package io.redisclusterplus.testkit;

import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicLong;
import org.awaitility.core.ConditionFactory;
import org.awaitility.core.ThrowingRunnable;
import org.awaitility.pollinterval.PollInterval;
import redis.clients.jedis.exceptions.JedisConnectionException;

/** Waits on conditions. The limit is generous, since it is only ever reached by a test that fails. */
public final class Eventually {
    private static final Duration LIMIT = Duration.ofMinutes(3);

    private Eventually() {}

    public static void holds(String what, Callable<Boolean> condition) {
        waiting(what).until(condition);
    }

    public static void passes(ThrowingRunnable assertions) {
        waiting("the assertions to pass").untilAsserted(assertions);
    }

    /** A member closes its clients' connections when its role changes, so a look that is cut off is made again. */
    public static ConditionFactory waiting(String what) {
        return await(what)
                .atMost(LIMIT)
                .ignoreExceptionsInstanceOf(JedisConnectionException.class)
                .pollInSameThread()
                .dontCatchUncaughtExceptions()
                .pollDelay(Duration.ZERO)
                .pollInterval(pausingTwiceAsLongAsItLooks());
    }

    /** A look that starts kubectl would otherwise take a whole core from what is being waited for. */
    private static PollInterval pausingTwiceAsLongAsItLooks() {
        AtomicLong lookBegan = new AtomicLong(System.nanoTime());
        return (count, previous) -> {
            long now = System.nanoTime();
            Duration pause = Duration.ofMillis(Math.clamp((now - lookBegan.get()) / 500_000, 20, 500));
            lookBegan.set(now + pause.toNanos());
            return pause;
        };
    }
}
