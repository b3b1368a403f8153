package io.redisclusterplus.forecast.arima;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.hipparchus.util.MathArrays;

/** A polynomial in the backshift operator B, whose constant term is 1. */
final class Polynomial {
    static final Polynomial ONE = new Polynomial(new double[] {1});

    private final double[] terms;
    private final int[] lags;

    private Polynomial(double[] terms) {
        this.terms = terms;
        int[] found = new int[terms.length];
        int count = 0;
        for (int lag = 1; lag < terms.length; lag++) {
            if (terms[lag] != 0) {
                found[count++] = lag;
            }
        }
        lags = Arrays.copyOf(found, count);
    }

    /** 1 + sign (c1 B^step + c2 B^2step + ...). */
    static Polynomial inPowersOf(int step, int sign, double... coefficients) {
        double[] terms = new double[coefficients.length * step + 1];
        terms[0] = 1;
        for (int i = 0; i < coefficients.length; i++) {
            terms[(i + 1) * step] = sign * coefficients[i];
        }
        return new Polynomial(terms);
    }

    int degree() {
        return terms.length - 1;
    }

    double at(int lag) {
        return lag < terms.length ? terms[lag] : 0;
    }

    Polynomial times(Polynomial other) {
        return new Polynomial(MathArrays.convolve(terms, other.terms));
    }

    /** The sum of all terms but the first, applied to a series at {@code t}. Values before its start count as 0. */
    double past(double[] series, int t) {
        double sum = 0;
        for (int lag : lags) {
            sum += lag <= t ? terms[lag] * series[t - lag] : 0;
        }
        return sum;
    }

    /** The filtered series, which is shorter by the degree. */
    double[] apply(double[] series) {
        return IntStream.range(degree(), series.length)
                .mapToDouble(t -> series[t] + past(series, t))
                .toArray();
    }

    /** The first terms of the power series of this over {@code divisor}. */
    double[] over(Polynomial divisor, int count) {
        double[] weights = new double[count];
        for (int i = 0; i < count; i++) {
            weights[i] = at(i) - divisor.past(weights, i);
        }
        return weights;
    }
}
