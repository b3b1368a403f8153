package io.redisclusterplus.forecast.arima;

import java.util.Arrays;

/** The KPSS test of a stationary level against a unit root. */
final class Kpss {
    private static final double FIVE_PERCENT = 0.463;

    private Kpss() {}

    /** How many differences, at most {@code most}, make the series pass. */
    static int differences(double[] series, int most) {
        return most == 0 || statistic(series) <= FIVE_PERCENT
                ? 0
                : 1 + differences(Polynomial.inPowersOf(1, -1, 1).apply(series), most - 1);
    }

    /** The long-run variance is estimated with a Bartlett window of 3 sqrt(n) / 13 lags. */
    static double statistic(double[] series) {
        int n = series.length;
        double mean = Arrays.stream(series).average().orElseThrow();
        double[] errors = Arrays.stream(series).map(value -> value - mean).toArray();
        int lags = (int) (3 * Math.sqrt(n) / 13);
        double longRun = 0;
        for (int lag = 0; lag <= lags; lag++) {
            double weight = lag == 0 ? 1 : 2 * (1 - lag / (lags + 1.0));
            for (int t = lag; t < n; t++) {
                longRun += weight * errors[t] * errors[t - lag];
            }
        }
        double sum = 0;
        double squares = 0;
        for (double error : errors) {
            sum += error;
            squares += sum * sum;
        }
        // What is left of a constant series is rounding.
        return longRun <= 1e-18 * n * (1 + mean * mean) ? 0 : squares / (n * longRun);
    }
}
