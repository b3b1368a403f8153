package io.redisclusterplus.forecast.arima;

import java.util.Arrays;

/** A model's AR, MA, seasonal AR and seasonal MA coefficients in that order, with the signs that statsmodels uses. */
final class Coefficients {
    /** Keeps roots off the unit circle, where the likelihood has no value. */
    private static final double LARGEST_PARTIAL = 0.9999;

    private final ArimaOrder order;
    private final double[] values;

    Coefficients(ArimaOrder order, double... values) {
        this.order = order;
        this.values = values;
    }

    /**
     * Maps any numbers to a stationary and invertible model, so that the optimiser needs no bounds. Each becomes a
     * partial autocorrelation, and the Durbin-Levinson recursion turns those into coefficients.
     */
    static Coefficients fromFree(ArimaOrder order, double[] free) {
        double[] values = new double[order.coefficients()];
        int[] counts = {order.p(), order.q(), order.seasonalP(), order.seasonalQ()};
        int start = 0;
        for (int part = 0; part < counts.length; part++) {
            double[] ar = new double[counts[part]];
            for (int k = 0; k < ar.length; k++) {
                double[] before = ar.clone();
                ar[k] = LARGEST_PARTIAL * Math.tanh(free[start + k]);
                for (int j = 0; j < k; j++) {
                    ar[j] -= ar[k] * before[k - 1 - j];
                }
            }
            for (double coefficient : ar) {
                values[start++] = part % 2 == 0 ? coefficient : -coefficient;
            }
        }
        return new Coefficients(order, values);
    }

    double[] values() {
        return values.clone();
    }

    Polynomial ar() {
        return factor(1, -1, 0, order.p()).times(factor(order.period(), -1, order.p() + order.q(), order.seasonalP()));
    }

    Polynomial ma() {
        return factor(1, 1, order.p(), order.q())
                .times(factor(order.period(), 1, values.length - order.seasonalQ(), order.seasonalQ()));
    }

    private Polynomial factor(int step, int sign, int from, int count) {
        return Polynomial.inPowersOf(step, sign, Arrays.copyOfRange(values, from, from + count));
    }
}
