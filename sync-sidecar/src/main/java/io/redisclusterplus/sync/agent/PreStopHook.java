package io.redisclusterplus.sync.agent;

import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.time.MonotonicClock;
import io.redisclusterplus.wire.PodContract;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.function.BooleanSupplier;

/**
 * Holds a stopping pod's containers, through their preStop hooks, until they are no longer needed: a few seconds for
 * the Services to drop the pod, and for a master as long as it takes to hand over.
 */
public final class PreStopHook {
    private static final Duration SERVICES_DROP_POD = Duration.ofSeconds(3);
    private static final Duration LOOK_EVERY = Duration.ofMillis(100);

    private PreStopHook() {}

    /** Returns whether the pod can stop without loss. It changes nothing. */
    public static boolean await(MemberAgent member) {
        Deadline limit = Deadline.in(PodContract.TIME_TO_HAND_OVER);
        try {
            awaitUnneeded(MonotonicClock.SYSTEM, member::handingOver, SERVICES_DROP_POD, limit);
        } catch (InterruptedIOException e) {
            return false;
        }
        return !member.handingOver();
    }

    /**
     * An operator whose cache is behind may yet make this pod master, so it looks until the end. It counts looks and
     * not time: a master that wakes from a freeze has heard no operator lately, and must get the time to hear one.
     */
    static void awaitUnneeded(MonotonicClock clock, BooleanSupplier needed, Duration quiet, Deadline limit)
            throws InterruptedIOException {
        for (long looks = 0; looks < quiet.dividedBy(LOOK_EVERY) && !limit.passed(); clock.sleep(LOOK_EVERY)) {
            looks = needed.getAsBoolean() ? 0 : looks + 1;
        }
    }
}
