package io.redisclusterplus.forecast.history;

import java.time.Instant;

/** A copy of one measure's values at one resolution, oldest first, with NaN where nobody looked. */
public final class Series {
    private final Resolution resolution;
    private final Instant end;
    private final double[] values;

    Series(Resolution resolution, Instant end, double[] values) {
        this.resolution = resolution;
        this.end = end;
        this.values = values;
    }

    public Resolution resolution() {
        return resolution;
    }

    /** The time of the last value. */
    public Instant end() {
        return end;
    }

    public int size() {
        return values.length;
    }

    public double value(int index) {
        return values[index];
    }

    public Instant time(int index) {
        return end.minusMillis((values.length - 1 - index) * resolution.stepMillis());
    }

    public double[] values() {
        return values.clone();
    }
}
