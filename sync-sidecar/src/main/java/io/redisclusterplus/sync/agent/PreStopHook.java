package io.redisclusterplus.sync.agent;

import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.time.Waits;
import io.redisclusterplus.wire.PodContract;
import java.io.InterruptedIOException;
import java.time.Duration;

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
            // An operator whose cache is behind may yet make this pod master, so it looks until the end.
            for (Deadline quiet = Deadline.in(SERVICES_DROP_POD);
                    !quiet.passed() && !limit.passed();
                    Waits.sleep(LOOK_EVERY)) {
                if (member.handingOver()) {
                    quiet = Deadline.in(SERVICES_DROP_POD);
                }
            }
        } catch (InterruptedIOException e) {
            return false;
        }
        return !member.handingOver();
    }
}
