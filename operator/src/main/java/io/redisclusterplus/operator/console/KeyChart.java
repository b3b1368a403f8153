package io.redisclusterplus.operator.console;

import io.redisclusterplus.forecast.history.History;
import io.redisclusterplus.forecast.history.Resolution;
import io.redisclusterplus.forecast.history.Series;
import io.redisclusterplus.forecast.rehash.Doubling;
import io.redisclusterplus.forecast.rehash.Outlook;
import io.redisclusterplus.forecast.rehash.Projection;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The count of the table that doubles next, or with none, of all keys. Times are in seconds since 1970.
 *
 * @param ranges one for each resolution, coarsest first
 */
record KeyChart(String title, @Nullable Long threshold, List<Range> ranges) {
    /** {@code keys} has a null where nobody looked, and ends at {@code end}. */
    record Range(
            long step,
            long end,
            List<@Nullable Long> keys,
            @Nullable String model,
            List<Ahead> forecast) {}

    record Ahead(long time, long lower, long mean, long upper) {}

    static KeyChart of(OptionalInt shard, History history, Optional<Outlook> outlook) {
        Optional<Doubling> doubling = outlook.map(Outlook::doubling);
        String measure = doubling.map(Doubling::measure).orElse(History.KEYS);
        return new KeyChart(
                doubling.map(it -> (it.expiring() ? "Keys with a TTL" : "Keys") + " in database " + it.database())
                                .orElse("Keys")
                        + (shard.isEmpty() ? "" : " of shard " + shard.getAsInt()),
                doubling.map(Doubling::threshold).orElse(null),
                Stream.of(Resolution.values())
                        .map(resolution -> range(
                                history.series(resolution, measure),
                                outlook.stream()
                                        .flatMap(it -> it.projections().stream())
                                        .filter(projection -> projection.resolution() == resolution)
                                        .findFirst()))
                        .toList());
    }

    private static Range range(Series series, Optional<Projection> projection) {
        List<@Nullable Long> keys = new ArrayList<>();
        for (double value : series.values()) {
            keys.add(Double.isNaN(value) ? null : Long.valueOf(Math.round(value)));
        }
        return new Range(
                series.resolution().stepMillis() / 1000,
                series.end().getEpochSecond(),
                keys,
                projection.map(it -> it.forecast().model()).orElse(null),
                projection.map(KeyChart::ahead).orElse(List.of()));
    }

    private static List<Ahead> ahead(Projection projection) {
        return IntStream.rangeClosed(0, projection.forecast().steps())
                .mapToObj(step -> new Ahead(
                        projection.time(step).getEpochSecond(),
                        Math.round(projection.lower(step)),
                        Math.round(projection.mean(step)),
                        Math.round(projection.upper(step))))
                .toList();
    }
}
