package io.redisclusterplus.forecast.arima;

import java.util.Arrays;
import java.util.stream.IntStream;

/** Finds the part of a history that says something about what comes next: all since the last long gap or flush. */
final class Stretch {
    private static final int SHORT_GAP = 3;

    /** A flush takes at least this share of the count in one step. */
    private static final double FLUSH_SHARE = 0.2;

    /** A flush is also this many times the usual step. */
    private static final int FLUSH_STEPS = 10;

    /**
     * A flush also ends that share below the lower quartile of this many points. A burst's expiry only goes back to it.
     */
    private static final int LEVEL_POINTS = 168;

    private Stretch() {}

    /** The usable end of a history, with no gaps. A value that is not finite is a missing one. */
    static double[] of(double[] history, int... periods) {
        double[] whole = sinceLongGap(history);
        return Arrays.copyOfRange(whole, lastFlush(whole, periods), whole.length);
    }

    /**
     * Bridges gaps with straight lines, from the end backwards, for as long as a third at most is made up. A gap with
     * the same value on both sides is taken to have had no change.
     */
    private static double[] sinceLongGap(double[] history) {
        double[] values = history.clone();
        int start = values.length - 1;
        if (start < 0 || !Double.isFinite(values[start])) {
            return new double[0];
        }
        int madeUp = 0;
        for (int known = start - 1; known >= 0; known--) {
            if (!Double.isFinite(values[known])) {
                continue;
            }
            int gap = start - known - 1;
            if (gap > 0 && values[known] != values[start]) {
                madeUp += gap;
                if (gap > Math.max(SHORT_GAP, values.length / 10) || madeUp > Math.max(SHORT_GAP, values.length / 3)) {
                    break;
                }
            }
            for (int i = 1; i <= gap; i++) {
                values[known + i] = values[known] + (values[start] - values[known]) * i / (gap + 1);
            }
            start = known;
        }
        return Arrays.copyOfRange(values, start, values.length);
    }

    /** A flush that comes round with a period, such as a nightly one, is part of the season. */
    private static int lastFlush(double[] values, int... periods) {
        double[] steps = IntStream.range(1, values.length)
                .mapToDouble(t -> Math.abs(values[t] - values[t - 1]))
                .sorted()
                .toArray();
        double usual = steps.length == 0 ? 0 : steps[steps.length / 2];
        for (int t = values.length - 1; t > 0; t--) {
            int at = t;
            boolean recurs = IntStream.of(periods)
                    .flatMap(period -> IntStream.of(at - period, at + period))
                    .flatMap(other -> IntStream.of(other - 1, other, other + 1))
                    .anyMatch(other -> isFlush(values, other, usual));
            if (isFlush(values, t, usual) && !recurs) {
                return t;
            }
        }
        return 0;
    }

    private static boolean isFlush(double[] values, int t, double usualStep) {
        return t > 0
                && t < values.length
                && values[t - 1] - values[t] > Math.max(FLUSH_SHARE * values[t - 1], FLUSH_STEPS * usualStep)
                && values[t] < (1 - FLUSH_SHARE) * levelBefore(values, t);
    }

    private static double levelBefore(double[] values, int t) {
        double[] sorted =
                Arrays.stream(values, Math.max(0, t - LEVEL_POINTS), t).sorted().toArray();
        return sorted[sorted.length / 4];
    }
}
