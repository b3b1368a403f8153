package io.redisclusterplus.testkit;

import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.concurrent.Callable;
import org.awaitility.core.ConditionFactory;
import org.awaitility.core.ThrowingRunnable;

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

    public static ConditionFactory waiting(String what) {
        return await(what)
                .atMost(LIMIT)
                .pollInSameThread()
                .dontCatchUncaughtExceptions()
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(20));
    }
}
