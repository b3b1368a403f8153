package io.redisclusterplus.forecast.arima;

import java.util.Arrays;

/** Tells whether a series repeats itself. */
final class Season {
    /** The share of the variation around the trend that a season must explain. */
    private static final double STRONG = 0.64;

    private static final int LEAST_CYCLES = 3;

    private Season() {}

    /** The period that the series shows, or 0. A later candidate must explain what the earlier one leaves. */
    static int of(double[] series, int... candidates) {
        int found = 0;
        for (int period : candidates) {
            double[] left =
                    found == 0 ? series : Polynomial.inPowersOf(found, -1, 1).apply(series);
            if (left.length >= LEAST_CYCLES * period && strength(left, period) > STRONG) {
                found = period;
            }
        }
        return found;
    }

    /** The adjusted R squared of one mean for each phase, after a centred moving average has been taken away. */
    private static double strength(double[] series, int period) {
        int half = period / 2;
        double[] detrended = new double[series.length - 2 * half];
        double[] sums = new double[period];
        int[] counts = new int[period];
        for (int i = 0; i < detrended.length; i++) {
            double window = Arrays.stream(series, i, i + 2 * half + 1).sum();
            double ends = period % 2 == 0 ? (series[i] + series[i + period]) / 2 : 0;
            detrended[i] = series[i + half] - (window - ends) / period;
            sums[i % period] += detrended[i];
            counts[i % period]++;
        }
        double mean = Arrays.stream(detrended).average().orElseThrow();
        double total = 0;
        double unexplained = 0;
        for (int i = 0; i < detrended.length; i++) {
            total += Math.pow(detrended[i] - mean, 2);
            unexplained += Math.pow(detrended[i] - sums[i % period] / counts[i % period], 2);
        }
        // A wiggle of a ten-thousandth of the level is rounding, however regular.
        double least =
                Math.pow(1e-4 * Arrays.stream(series).map(Math::abs).max().orElseThrow(), 2);
        double variance = total / (detrended.length - 1);
        return variance <= least ? 0 : 1 - unexplained / (detrended.length - period) / variance;
    }
}
