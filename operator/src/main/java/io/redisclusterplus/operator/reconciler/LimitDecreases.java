package io.redisclusterplus.operator.reconciler;

import io.redisclusterplus.wire.KeyspaceSample;
import java.util.HashMap;
import java.util.Map;

/**
 * Tells whether a master has measured its data since its memory limit was to decrease. An earlier sample can be seconds
 * old, and a bulk load outgrows the new limit in that time.
 */
final class LimitDecreases {
    /** The first new sample may have been on its way when the decrease was seen. */
    private static final int NEW_SAMPLES = 2;

    private record Decrease(long limit, KeyspaceSample last, int newSamples) {}

    private final Map<String, Decrease> byWorkload = new HashMap<>();

    /** Each pass calls this with the master's latest sample. */
    synchronized boolean measuredSince(String workload, long limit, KeyspaceSample latest) {
        Decrease decrease = byWorkload.get(workload);
        if (decrease == null || decrease.limit() != limit) {
            decrease = new Decrease(limit, latest, 0);
        } else if (decrease.newSamples() < NEW_SAMPLES && !decrease.last().equals(latest)) {
            decrease = new Decrease(limit, latest, decrease.newSamples() + 1);
        }
        byWorkload.put(workload, decrease);
        return decrease.newSamples() == NEW_SAMPLES;
    }

    /** The decrease is done, or no longer wanted. */
    synchronized void forget(String workload) {
        byWorkload.remove(workload);
    }
}
