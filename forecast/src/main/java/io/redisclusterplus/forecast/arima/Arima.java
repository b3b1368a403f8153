package io.redisclusterplus.forecast.arima;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.hipparchus.exception.MathRuntimeException;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;
import org.hipparchus.optim.nonlinear.vector.leastsquares.LeastSquaresBuilder;
import org.hipparchus.optim.nonlinear.vector.leastsquares.LevenbergMarquardtOptimizer;
import org.hipparchus.util.Pair;

/** A seasonal ARIMA model of one series. */
final class Arima {
    /** The normal quantile of a 95% interval. */
    private static final double Z = 1.959964;

    /** A series that the model explains exactly must still have a finite likelihood. */
    private static final double LEAST_VARIANCE = 1e-12;

    private static final int MOST_STEPS = 50;
    private static final double NUDGE = 1e-6;

    private final ArimaOrder order;
    private final double[] series;
    private final Coefficients coefficients;
    private final double mean;
    private final Innovations innovations;

    Arima(ArimaOrder order, double[] series, Coefficients coefficients, double mean) {
        this.order = order;
        this.series = series;
        this.coefficients = coefficients;
        this.mean = mean;
        innovations = new Innovations(
                coefficients.ar(), coefficients.ma(), order.differencing().apply(series), mean);
    }

    /**
     * Fits a model by exact maximum likelihood. Empty if the series is too short for that order, or the search fails.
     */
    static Optional<Arima> fit(ArimaOrder order, double[] series) {
        double[] differenced = order.differencing().apply(series);
        if (differenced.length < 3 * order.parameters()) {
            return Optional.empty();
        }
        // The search runs on a series of mean 0 and variance 1, where one step size suits every unknown.
        double centre = order.constant() ? Arrays.stream(differenced).average().orElseThrow() : 0;
        double scale = Math.sqrt(Arrays.stream(differenced)
                .map(value -> (value - centre) * (value - centre))
                .average()
                .orElseThrow());
        double[] free = new double[order.parameters() - 1];
        try {
            if (order.coefficients() > 0 && scale * scale > LEAST_VARIANCE) {
                double[] standard = Arrays.stream(differenced)
                        .map(it -> (it - centre) / scale)
                        .toArray();
                free = leastSquares(start(order), standard.length, at -> residuals(order, standard, at));
            }
            double mean = order.constant() ? centre + scale * free[free.length - 1] : 0;
            return Optional.of(new Arima(order, series, Coefficients.fromFree(order, free), mean))
                    .filter(model -> Double.isFinite(model.aicc()));
        } catch (MathRuntimeException e) {
            return Optional.empty();
        }
    }

    /**
     * Where the search begins. With AR and MA both at zero the two cancel, and the search could not tell them apart.
     */
    private static double[] start(ArimaOrder order) {
        double[] free = new double[order.parameters() - 1];
        if (order.p() > 0) {
            free[0] = 0.3;
        }
        return free;
    }

    private static double[] residuals(ArimaOrder order, double[] series, double[] free) {
        Coefficients at = Coefficients.fromFree(order, free);
        return new Innovations(at.ar(), at.ma(), series, order.constant() ? free[free.length - 1] : 0).residuals();
    }

    private static double[] leastSquares(double[] start, int count, UnaryOperator<double[]> residuals) {
        return new LevenbergMarquardtOptimizer()
                .withInitialStepBoundFactor(0.1)
                .withCostRelativeTolerance(1e-7)
                .optimize(new LeastSquaresBuilder()
                        .start(start)
                        .target(new double[count])
                        .model(point -> withSlopes(residuals, point.toArray()))
                        .maxIterations(MOST_STEPS)
                        .maxEvaluations(2 * MOST_STEPS)
                        .build())
                .getPoint()
                .toArray();
    }

    private static Pair<RealVector, RealMatrix> withSlopes(UnaryOperator<double[]> function, double[] point) {
        double[] values = function.apply(point);
        double[][] slopes = new double[values.length][point.length];
        for (int j = 0; j < point.length; j++) {
            double[] nudged = point.clone();
            nudged[j] += NUDGE;
            double[] changed = function.apply(nudged);
            for (int i = 0; i < values.length; i++) {
                slopes[i][j] = (changed[i] - values[i]) / NUDGE;
            }
        }
        return new Pair<>(new ArrayRealVector(values, false), new Array2DRowRealMatrix(slopes, false));
    }

    ArimaOrder order() {
        return order;
    }

    Coefficients coefficients() {
        return coefficients;
    }

    /** The mean of the differenced series. */
    double mean() {
        return mean;
    }

    double variance() {
        return Math.max(LEAST_VARIANCE, innovations.variance());
    }

    double logLikelihood() {
        return innovations.logLikelihood(variance());
    }

    double aicc() {
        double k = order.parameters();
        int n = series.length - order.differencing().degree();
        return -2 * logLikelihood() + 2 * k + 2 * k * (k + 1) / (n - k - 1);
    }

    /** A forecast with the intervals that its {@link PastErrors} call for. */
    Forecast cautiousForecast(int steps) {
        return forecast(steps)
                .withMargins(margins -> PastErrors.widen(margins, innovations.residuals(), weights(steps)));
    }

    /** How much an error counts in each of the next values. */
    private double[] weights(int steps) {
        return coefficients.ma().over(coefficients.ar().times(order.differencing()), steps);
    }

    Forecast forecast(int steps) {
        Polynomial differencing = order.differencing();
        double[] differenced = innovations.next(steps);
        double[] weights = weights(steps);
        double[] continued = Arrays.copyOf(series, series.length + steps);
        double[] margins = new double[steps];
        double variance = variance();
        double spread = 0;
        for (int i = 0; i < steps; i++) {
            int t = series.length + i;
            continued[t] = mean + differenced[i] - differencing.past(continued, t);
            spread += weights[i] * weights[i] * variance;
            margins[i] = Z * Math.sqrt(spread);
        }
        return new Forecast(
                order.toString(),
                order.period() > 0,
                series.length,
                Arrays.copyOfRange(continued, series.length, continued.length),
                margins);
    }
}
