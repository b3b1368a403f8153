package io.redisclusterplus.forecast.history;

import java.time.Duration;

/** How finely, and how far back, a history is kept. Coarsest first. */
public enum Resolution {
    /** Four weeks, in which a day or a week can show as a season. */
    HOURS(Duration.ofHours(1), 672),
    /** Four hours. */
    MINUTES(Duration.ofMinutes(1), 240),
    /** Five minutes. */
    SECONDS(Duration.ofSeconds(2), 150);

    private final long millis;
    private final int points;

    Resolution(Duration step, int points) {
        millis = step.toMillis();
        this.points = points;
    }

    public long stepMillis() {
        return millis;
    }

    public int points() {
        return points;
    }
}
