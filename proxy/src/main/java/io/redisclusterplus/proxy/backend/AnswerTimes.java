package io.redisclusterplus.proxy.backend;

import io.redisclusterplus.proxy.topology.Ticks;

/**
 * How long a member takes over the questions of its {@link ControlLink}. One that is short of CPU, or throttled, takes
 * far longer on average than at best. It then gains more from fewer and larger batches than clients lose by the wait.
 */
final class AnswerTimes {
    private static final int SMOOTHING = 64;
    private static final long LONGEST_COUNTED = 100 * Ticks.MILLISECOND;
    private static final long STRAINED_FROM = Ticks.MILLISECOND / 2;
    private static final long LONGEST_GAP = 4 * Ticks.MILLISECOND;

    private long average;
    private long best = Long.MAX_VALUE;

    /** Counts one answer. It adds strain only if {@code crowded}: a few reads cannot be what keeps a member busy. */
    void add(long nanos, boolean crowded) {
        average += ((crowded ? Math.min(nanos, LONGEST_COUNTED) : 0) - average) / SMOOTHING;
        // It creeps up, so that it follows a path that has become longer.
        best = Math.min(nanos, best == Long.MAX_VALUE ? nanos : best + best / SMOOTHING);
    }

    boolean isStrained() {
        return average - STRAINED_FROM > 2 * Math.min(best, LONGEST_COUNTED);
    }

    /** The time to leave between two questions. */
    long gap() {
        return isStrained() ? Math.min(2 * average, LONGEST_GAP) : 0;
    }
}
