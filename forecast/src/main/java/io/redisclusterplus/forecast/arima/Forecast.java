package io.redisclusterplus.forecast.arima;

import java.util.Arrays;
import java.util.function.UnaryOperator;

/** The expected next values of a series, with their 95% prediction intervals. Step 1 is the first after its end. */
public final class Forecast {
    private final String model;
    private final boolean seasonal;
    private final int points;
    private final double[] means;
    private final double[] margins;

    Forecast(String model, boolean seasonal, int points, double[] means, double[] margins) {
        this.model = model;
        this.seasonal = seasonal;
        this.points = points;
        this.means = means;
        this.margins = margins;
    }

    static Forecast flat(double value, int points, int steps) {
        double[] means = new double[steps];
        Arrays.fill(means, value);
        return new Forecast("no change", false, points, means, new double[steps]);
    }

    /** The model's name, such as "ARIMA(1,1,0) with drift". */
    public String model() {
        return model;
    }

    public boolean seasonal() {
        return seasonal;
    }

    /** How many values the forecast rests on. */
    public int points() {
        return points;
    }

    public int steps() {
        return means.length;
    }

    public double mean(int step) {
        return means[step - 1];
    }

    /** Half the width of the interval. */
    public double margin(int step) {
        return margins[step - 1];
    }

    Forecast withMargins(UnaryOperator<double[]> change) {
        return new Forecast(model, seasonal, points, means, change.apply(margins));
    }

    boolean finite() {
        return Arrays.stream(means).allMatch(Double::isFinite)
                && Arrays.stream(margins).allMatch(Double::isFinite);
    }
}
