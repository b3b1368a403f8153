package io.redisclusterplus.forecast.rehash;

import io.redisclusterplus.forecast.arima.Forecast;
import io.redisclusterplus.forecast.history.Resolution;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;

/**
 * A forecast on the clock. Step 0 is the last point of its history.
 *
 * @param last the count at {@code origin}
 */
public record Projection(Resolution resolution, Instant origin, double last, Forecast forecast) {
    /** A count that is this many margins from its forecast, about four standard deviations, has left it. */
    private static final int FAR = 2;

    private static final Duration ALWAYS_TRUSTED = Duration.ofMinutes(30);

    public Instant time(int step) {
        return origin.plusMillis(step * resolution.stepMillis());
    }

    public double mean(int step) {
        return step == 0 ? last : Math.max(0, forecast.mean(step));
    }

    public double upper(int step) {
        return step == 0 ? last : Math.max(0, forecast.mean(step) + forecast.margin(step));
    }

    public double lower(int step) {
        return step == 0 ? last : Math.max(0, forecast.mean(step) - forecast.margin(step));
    }

    /**
     * How far ahead it is good enough to raise an alarm on: half as far as its history goes back, or half an hour. Any
     * further, and the rising part of a cycle that has not been seen whole would be taken for a trend.
     */
    Duration trustedFor() {
        return Duration.ofMillis(Math.max(ALWAYS_TRUSTED.toMillis(), forecast.points() * resolution.stepMillis() / 2));
    }

    /** When the expected count reaches a threshold. */
    Optional<Instant> likeliest(long threshold, Instant now) {
        return crossing(this::mean, threshold, now);
    }

    /** When the upper end of the interval reaches a threshold. */
    Optional<Instant> earliest(long threshold, Instant now) {
        return crossing(this::upper, threshold, now);
    }

    private Optional<Instant> crossing(IntToDoubleFunction curve, long threshold, Instant now) {
        for (int step = stepAfter(now); step <= forecast.steps(); step++) {
            double from = curve.applyAsDouble(step - 1);
            double to = curve.applyAsDouble(step);
            if (to >= threshold) {
                double share = from >= threshold ? 0 : (threshold - from) / (to - from);
                Instant at = time(step - 1).plusMillis(Math.round(share * resolution.stepMillis()));
                return Optional.of(at.isBefore(now) ? now : at);
            }
        }
        return Optional.empty();
    }

    /** Whether the forecast still reaches the present, and the count has not dropped out of it, as after a flush. */
    boolean stands(long count, Instant now) {
        int step = stepAfter(now);
        return step <= forecast.steps() && count >= Math.min(mean(step - 1), mean(step)) - leeway(step);
    }

    /** Whether the count has risen out of a forecast that stands. */
    boolean outrun(long count, Instant now) {
        int step = stepAfter(now);
        return count > Math.max(mean(step - 1), mean(step)) + leeway(step);
    }

    private double leeway(int step) {
        return FAR * forecast.margin(step) + last / 1000 + 1;
    }

    private int stepAfter(Instant now) {
        return Math.clamp(Duration.between(origin, now).toMillis() / resolution.stepMillis() + 1, 1, Integer.MAX_VALUE);
    }
}
