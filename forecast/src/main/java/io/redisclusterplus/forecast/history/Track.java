package io.redisclusterplus.forecast.history;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Every measure at one resolution. Values are floats, which halves the memory and is exact up to 16 million. */
final class Track {
    private final Resolution resolution;
    private final Map<String, float[]> measures = new TreeMap<>();

    /** The time of the last point, in steps since 1970. */
    private long last;

    private int size;

    Track(Resolution resolution) {
        this.resolution = resolution;
    }

    long last() {
        return last;
    }

    /** Adds a point, after a gap if it is not the next. A measure that it lacks is 0. */
    void add(long step, Map<String, Double> values) {
        int shift = size == 0 ? resolution.points() : (int) Math.min(step - last, resolution.points());
        values.keySet().forEach(name -> measures.computeIfAbsent(name, absent -> zeroes()));
        measures.forEach((name, points) -> {
            System.arraycopy(points, shift, points, 0, points.length - shift);
            Arrays.fill(points, points.length - shift, points.length, Float.NaN);
            points[points.length - 1] = values.getOrDefault(name, 0.0).floatValue();
        });
        size = size == 0 ? 1 : Math.min(size + shift, resolution.points());
        last = step;
        if (measures.size() > History.MOST_MEASURES) {
            measures.keySet().retainAll(values.keySet());
        }
    }

    /** A database that is new was empty whenever somebody looked. */
    private float[] zeroes() {
        float[] points = new float[resolution.points()];
        float[] memory = measures.get(History.MEMORY);
        for (int i = 0; i < points.length; i++) {
            points[i] = memory == null || Float.isNaN(memory[i]) ? Float.NaN : 0;
        }
        return points;
    }

    Set<String> names() {
        return measures.keySet();
    }

    Series series(String name) {
        float[] known = measures.get(name);
        float[] points = known != null ? known : zeroes();
        double[] values = IntStream.range(points.length - size, points.length)
                .mapToDouble(i -> points[i])
                .toArray();
        return new Series(resolution, Instant.ofEpochMilli(last * resolution.stepMillis()), values);
    }

    History.Saved save() {
        Map<String, List<@Nullable Long>> saved = new TreeMap<>();
        for (String name : names()) {
            List<@Nullable Long> values = new ArrayList<>();
            for (double value : series(name).values()) {
                values.add(Double.isNaN(value) ? null : Long.valueOf(Math.round(value)));
            }
            saved.put(name, values);
        }
        return new History.Saved(resolution.stepMillis() / 1000, last * resolution.stepMillis() / 1000, saved);
    }

    void restore(History.Saved saved) {
        last = saved.end() / saved.stepSeconds();
        saved.measures().forEach((name, values) -> {
            float[] points = new float[resolution.points()];
            for (int back = 1; back <= points.length; back++) {
                Long value = back <= values.size() ? values.get(values.size() - back) : null;
                points[points.length - back] = value == null || value < 0 ? Float.NaN : value.floatValue();
            }
            if (measures.size() < History.MOST_MEASURES) {
                measures.put(name, points);
                size = Math.max(size, Math.min(values.size(), points.length));
            }
        });
    }
}
