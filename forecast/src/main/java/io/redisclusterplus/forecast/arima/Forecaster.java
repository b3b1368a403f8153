package io.redisclusterplus.forecast.arima;

import java.util.Arrays;
import java.util.Optional;

/** Forecasts a history as it comes: short, flat, with gaps or with flushes. The result is finite, or there is none. */
public final class Forecaster {
    /** With fewer points since the last flush or long gap, there is no forecast. */
    public static final int LEAST_POINTS = 12;

    /** A forecast looks at most this many times as far ahead as its history goes back. */
    private static final int REACH = 2;

    private Forecaster() {}

    /**
     * Chooses and fits a model.
     *
     * @param history evenly spaced, with NaN where a value is missing
     * @param periods the seasons to look for, shortest first
     */
    public static Optional<Forecast> forecast(double[] history, int mostSteps, int... periods) {
        double[] series = Stretch.of(history, periods);
        if (series.length < LEAST_POINTS) {
            return Optional.empty();
        }
        int steps = Math.min(mostSteps, REACH * series.length);
        int period = Season.of(series, periods);
        double last = series[series.length - 1];
        int lately = Math.min(series.length, Math.max(LEAST_POINTS, 2 * period));
        if (Arrays.stream(series, series.length - lately, series.length).allMatch(value -> value == last)) {
            return Optional.of(Forecast.flat(last, series.length, steps));
        }
        return OrderSearch.best(series, period)
                .map(model -> model.cautiousForecast(steps))
                .filter(Forecast::finite);
    }
}
