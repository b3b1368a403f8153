package io.redisclusterplus.forecast.history;

import static java.util.Objects.requireNonNull;

import com.google.gson.Gson;
import io.redisclusterplus.wire.KeyspaceSample;
import java.time.Instant;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a group's master has held. Points lie on whole steps of the clock, between the samples on either side, so they
 * are evenly spaced however the samples come. At most it is 50 measures of 1,062 points: 212 kB.
 */
public final class History {
    /** The memory that counts towards {@code maxmemory}. */
    public static final String MEMORY = "memory";

    /** The keys of all databases. */
    public static final String KEYS = "keys";

    static final int MOST_MEASURES = 2 + 3 * KeyspaceSample.MAX_DATABASES;

    /** Between samples that are further apart than this, and than a quarter of a step, there is a gap. */
    private static final long BRIDGE_MILLIS = 10_000;

    private static final long CLOCK_SKEW_MILLIS = 60_000;
    private static final Gson JSON = new Gson();

    private final Map<Resolution, Track> tracks = new EnumMap<>(Resolution.class);
    private Map<String, Double> previous = Map.of();
    private long previousAt;

    /**
     * One resolution as it is stored.
     *
     * @param end the time of each measure's last value, in seconds since 1970
     */
    record Saved(long stepSeconds, long end, Map<String, List<@Nullable Long>> measures) {
        Saved {
            requireNonNull(measures).values().forEach(values -> requireNonNull(values));
        }
    }

    public History() {
        Stream.of(Resolution.values()).forEach(resolution -> tracks.put(resolution, new Track(resolution)));
    }

    public static String keysOf(int database) {
        return "db" + database + ".keys";
    }

    public static String expiringOf(int database) {
        return "db" + database + ".expiring";
    }

    public synchronized void record(Instant now, KeyspaceSample sample) {
        Map<String, Double> values = new HashMap<>();
        values.put(MEMORY, (double) sample.usedBytes());
        values.put(KEYS, (double) sample.keys());
        for (KeyspaceSample.Database database : sample.databases()) {
            values.put(keysOf(database.index()), (double) database.keys().entries());
            values.put(
                    expiringOf(database.index()), (double) database.expiring().entries());
            values.put("db" + database.index() + ".tableBytes", (double) database.tableBytes());
        }
        long at = now.toEpochMilli();
        // Points from a clock that was far ahead would shut out all others until their time had come.
        tracks.replaceAll((resolution, track) ->
                track.last() > (at + CLOCK_SKEW_MILLIS) / resolution.stepMillis() ? new Track(resolution) : track);
        tracks.forEach((resolution, track) -> {
            long step = resolution.stepMillis();
            if (at - previousAt <= Math.max(BRIDGE_MILLIS, step / 4)) {
                for (long next = Math.max(previousAt / step, track.last()) + 1; next * step <= at; next++) {
                    track.add(next, between(values, (double) (next * step - previousAt) / (at - previousAt)));
                }
            }
        });
        previous = values;
        previousAt = at;
    }

    private Map<String, Double> between(Map<String, Double> values, double share) {
        Map<String, Double> point = new HashMap<>();
        values.forEach((name, value) -> {
            double before = previous.getOrDefault(name, 0.0);
            point.put(name, Math.rint(before + (value - before) * share));
        });
        return point;
    }

    public synchronized Series series(Resolution resolution, String measure) {
        return requireNonNull(tracks.get(resolution)).series(measure);
    }

    /** The time of the last point. */
    public synchronized Instant end(Resolution resolution) {
        return Instant.ofEpochMilli(requireNonNull(tracks.get(resolution)).last() * resolution.stepMillis());
    }

    public synchronized String toJson() {
        return JSON.toJson(tracks.values().stream().map(Track::save).toList());
    }

    /**
     * Reads what {@link #toJson} wrote.
     *
     * @throws IllegalArgumentException if it is something else
     */
    public static History fromJson(String json) {
        History history = new History();
        try {
            for (Saved saved : requireNonNull(JSON.fromJson(json, Saved[].class))) {
                history.tracks.forEach((resolution, track) -> {
                    if (saved.stepSeconds() * 1000 == resolution.stepMillis()) {
                        track.restore(saved);
                    }
                });
            }
        } catch (RuntimeException e) {
            // Gson wraps what a record's constructor throws in a plain RuntimeException.
            throw new IllegalArgumentException("it is not a history of key counts", e);
        }
        return history;
    }
}
