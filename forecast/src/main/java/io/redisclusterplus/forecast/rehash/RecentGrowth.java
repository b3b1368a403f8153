package io.redisclusterplus.forecast.rehash;

import io.redisclusterplus.forecast.history.History;
import io.redisclusterplus.forecast.history.Resolution;
import io.redisclusterplus.forecast.history.Series;
import io.redisclusterplus.wire.KeyspaceSample;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What the latest history says with no model. */
final class RecentGrowth {
    static final String BASIS = "the pace of the last seconds";

    private static final int POINTS = 10;
    private static final Duration SURGE = Duration.ofMinutes(2);

    /** Keys are compared with a time when there were this many fewer. */
    private static final double FEWER = 0.97;

    private final History history;
    private final Map<String, Look> lastLooks = new HashMap<>();

    private record Look(long entries, long usedBytes) {}

    RecentGrowth(History history) {
        this.history = history;
    }

    /**
     * When a load that is under way reaches the threshold, if that is within minutes. No fit is quick enough for one.
     * The count must be at its highest in minutes, which a count that only wobbles seldom is.
     */
    Optional<Instant> surge(Doubling doubling, Instant now) {
        Series recent = history.series(Resolution.SECONDS, doubling.measure());
        int from = -1;
        for (int i = recent.size() - 1; i >= 0; i--) {
            if (recent.value(i) > doubling.entries()) {
                return Optional.empty();
            }
            if (i >= recent.size() - POINTS && !Double.isNaN(recent.value(i))) {
                from = i;
            }
        }
        if (from < 0 || recent.value(from) > doubling.entries() * 0.995) {
            return Optional.empty();
        }
        double millis = (double) Duration.between(recent.time(from), now).toMillis()
                * Math.max(0, doubling.threshold() - doubling.entries())
                / (doubling.entries() - recent.value(from));
        return millis <= SURGE.toMillis() ? Optional.of(now.plusMillis(Math.round(millis))) : Optional.empty();
    }

    /** The memory that the last few percent of a table's keys took for each, and at most the average of all. */
    double bytesPerKey(KeyspaceSample sample, String measure, long entries) {
        double average = (double) sample.usedBytes() / Math.max(1, sample.keys());
        // A load can fill the memory and go on to the threshold between two points of the history.
        Look last = lastLooks.put(measure, new Look(entries, sample.usedBytes()));
        if (last != null && last.entries() < FEWER * entries) {
            return Math.clamp(
                    (double) (sample.usedBytes() - last.usedBytes()) / (entries - last.entries()),
                    0,
                    Math.max(0, average));
        }
        for (Resolution resolution : List.of(Resolution.values()).reversed()) {
            Series keys = history.series(resolution, measure);
            for (int i = keys.size() - 1; i >= 0; i--) {
                if (keys.value(i) < FEWER * entries) {
                    double then = history.series(resolution, History.MEMORY).value(i);
                    double marginal = (sample.usedBytes() - then) / (entries - keys.value(i));
                    return Double.isNaN(marginal) ? average : Math.clamp(marginal, 0, Math.max(0, average));
                }
            }
        }
        return average;
    }
}
