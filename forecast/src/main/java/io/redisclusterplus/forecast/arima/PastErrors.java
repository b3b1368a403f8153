package io.redisclusterplus.forecast.arima;

import java.util.Arrays;

/**
 * Widens a model's intervals to the errors that it made in the past. The model takes its noise for normal and steady,
 * and bursts are neither.
 */
final class PastErrors {
    private static final double COVERAGE = 0.95;
    private static final int LEAST_ERRORS = 20;
    /** The latest quarter of the history also counts by itself, since bursts come in spells. */
    private static final int LATELY = 4;

    private PastErrors() {}

    /**
     * The error of a forecast from h steps back is the sum of the last h one-step errors, each by its weight. Where the
     * history is too short to tell, the last widening goes on.
     */
    static double[] widen(double[] margins, double[] oneStepErrors, double[] weights) {
        int count = oneStepErrors.length;
        double[] errors = new double[count];
        double[] widened = new double[margins.length];
        double factor = 1;
        for (int ahead = 0; ahead < margins.length; ahead++) {
            if (count - ahead >= Math.max(LEAST_ERRORS, count / 2)) {
                for (int t = ahead; t < count; t++) {
                    errors[t] += weights[ahead] * oneStepErrors[t - ahead];
                }
                int lately = Math.max(ahead, count - Math.max(LEAST_ERRORS, count / LATELY));
                factor = Math.max(factor, Math.max(bound(errors, ahead), bound(errors, lately)) / margins[ahead]);
            }
            // The model's level or drift is an estimate too, whose error grows with the distance.
            widened[ahead] = margins[ahead] * factor * Math.sqrt(1 + (ahead + 1.0) / count);
        }
        return widened;
    }

    private static double bound(double[] errors, int from) {
        double[] sizes = Arrays.stream(errors, from, errors.length)
                .map(Math::abs)
                .sorted()
                .toArray();
        return sizes[Math.min(sizes.length, (int) Math.ceil(COVERAGE * (sizes.length + 1))) - 1];
    }
}
