package io.redisclusterplus.forecast.arima;

import java.util.Arrays;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.LUDecomposition;
import org.hipparchus.util.MathArrays;

/**
 * The one-step errors of a stationary ARMA model on a series, and from them its exact Gaussian likelihood.
 *
 * <p>This is a Kalman filter whose state is the forecasts of the next r = max(p, q + 1) values. From a stationary start
 * its covariance changes by a matrix of rank one at each step, so the Chandrasekhar recursions carry two vectors in
 * place of that matrix. A step costs r operations and not r squared, which is what makes a weekly season affordable.
 */
final class Innovations {
    private final Polynomial ar;
    private final double[] errors;
    private final double[] state;
    private double logDeterminant;

    /** The model is ar(B) (series - mean) = ma(B) noise. */
    Innovations(Polynomial ar, Polynomial ma, double[] series, double mean) {
        this.ar = ar;
        int size = Math.max(ar.degree(), ma.degree() + 1);
        double[] covariances = autocovariances(ar, ma, size);
        double variance = covariances[0];
        // Each vector has one spare place, for advance().
        double[] gain = Arrays.copyOfRange(covariances, 1, size + 2);
        double[] change = gain.clone();
        state = new double[size + 1];
        errors = new double[series.length];
        double determinant = 1;
        for (int t = 0; t < series.length; t++) {
            double error = series[t] - mean - state[0];
            errors[t] = error / Math.sqrt(variance);
            // A logarithm costs more than all the rest of a short model's step.
            determinant *= variance;
            if (determinant > 1e100 || t == series.length - 1) {
                logDeterminant += Math.log(determinant);
                determinant = 1;
            }
            double weight = error / variance;
            double share = change[0] / variance;
            variance -= change[0] * share;
            advance(state);
            advance(change);
            for (int i = 0; i < size; i++) {
                double before = gain[i];
                state[i] += before * weight;
                gain[i] -= share * change[i];
                change[i] -= share * before;
            }
        }
    }

    /** Moves r forecasts one step on; the new last one follows from the autoregression alone. */
    private void advance(double[] forecasts) {
        int size = forecasts.length - 1;
        forecasts[size] = -ar.past(forecasts, size);
        System.arraycopy(forecasts, 1, forecasts, 0, size);
    }

    /**
     * The autocovariances for noise of variance 1, from lag 0 to {@code last}. The first p + 1 solve a linear system;
     * the rest recur.
     */
    private static double[] autocovariances(Polynomial ar, Polynomial ma, int last) {
        int p = ar.degree();
        double[] weights = ma.over(ar, ma.degree() + 1);
        double[] covariances = new double[last + 1];
        for (int lag = 0; lag <= ma.degree(); lag++) {
            for (int j = lag; j <= ma.degree(); j++) {
                covariances[lag] += ma.at(j) * weights[j - lag];
            }
        }
        double[][] system = new double[p + 1][p + 1];
        for (int lag = 0; lag <= p; lag++) {
            for (int j = 0; j <= p; j++) {
                system[lag][Math.abs(lag - j)] += ar.at(j);
            }
        }
        double[] first = new LUDecomposition(new Array2DRowRealMatrix(system, false), 0)
                .getSolver()
                .solve(new ArrayRealVector(covariances, 0, p + 1))
                .toArray();
        System.arraycopy(first, 0, covariances, 0, p + 1);
        for (int lag = p + 1; lag <= last; lag++) {
            covariances[lag] -= ar.past(covariances, lag);
        }
        return covariances;
    }

    /** The noise's variance that makes the series likeliest. */
    double variance() {
        return Arrays.stream(errors).map(error -> error * error).sum() / errors.length;
    }

    double logLikelihood(double variance) {
        return -(errors.length * (Math.log(2 * Math.PI * variance) + 1) + logDeterminant) / 2;
    }

    /** The residuals, scaled so that the least sum of their squares is the greatest likelihood. */
    double[] residuals() {
        double scale = Math.exp(logDeterminant / (2 * errors.length));
        return MathArrays.scale(scale, errors);
    }

    /** The expected next values, less the mean. */
    double[] next(int steps) {
        double[] forecasts = state.clone();
        double[] values = new double[steps];
        for (int i = 0; i < steps; i++) {
            values[i] = forecasts[0];
            advance(forecasts);
        }
        return values;
    }
}
