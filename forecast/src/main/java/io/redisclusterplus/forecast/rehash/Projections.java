package io.redisclusterplus.forecast.rehash;

import io.redisclusterplus.forecast.arima.Forecaster;
import io.redisclusterplus.forecast.history.History;
import io.redisclusterplus.forecast.history.Resolution;
import io.redisclusterplus.forecast.history.Series;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;

/** A group's fitted forecasts. Fits run on the executor, one at a time and seldom; reading never waits for one. */
final class Projections {
    private static final int[] DAY_AND_WEEK = {24, 168};
    private static final int WEEK_OF_HOURS = 168;

    /** No forecast gets further than this many times the range of its history, so none is fitted to learn that. */
    private static final int WITHIN_REACH = 3;

    private final History history;
    private final Executor executor;
    private final Map<Key, Fit> fits = new ConcurrentHashMap<>();
    private final AtomicBoolean fitting = new AtomicBoolean();

    private record Key(String measure, Resolution resolution) {}

    private record Fit(Instant end, Optional<Projection> projection) {}

    Projections(History history, Executor executor) {
        this.history = history;
        this.executor = executor;
    }

    /**
     * The forecasts of a table's count that still stand, coarsest first. Starts a fit for one that is old. While the
     * count keeps to a season there are no finer ones, since each morning's rise would look endless to them.
     */
    List<Projection> of(Doubling doubling, Instant now) {
        List<Projection> standing = new ArrayList<>();
        for (Resolution resolution : Resolution.values()) {
            Key key = new Key(doubling.measure(), resolution);
            Fit known = fits.get(key);
            if (known == null || isOld(known, resolution, doubling, now)) {
                refit(key, standing, doubling, now);
            }
            Optional.ofNullable(fits.get(key))
                    .flatMap(Fit::projection)
                    .filter(projection -> projection.stands(doubling.entries(), now))
                    .ifPresent(standing::add);
            if (!standing.isEmpty()
                    && standing.getFirst().forecast().seasonal()
                    && !standing.getFirst().outrun(doubling.entries(), now)) {
                break;
            }
        }
        return standing;
    }

    void keepOnly(Set<String> measures) {
        fits.keySet().removeIf(key -> !measures.contains(key.measure()));
    }

    /** A forecast that the count keeps to lasts longer. */
    private boolean isOld(Fit fit, Resolution resolution, Doubling doubling, Instant now) {
        boolean keptTo = fit.projection()
                .filter(it -> it.stands(doubling.entries(), now) && !it.outrun(doubling.entries(), now))
                .isPresent();
        int steps =
                switch (resolution) {
                    case HOURS -> 1;
                    case MINUTES -> keptTo ? 15 : 3;
                    case SECONDS -> 5;
                };
        return Duration.between(fit.end(), history.end(resolution)).abs().toMillis() >= steps * resolution.stepMillis();
    }

    private void refit(Key key, List<Projection> coarser, Doubling doubling, Instant now) {
        if (fitting.get()) {
            return;
        }
        Series series = history.series(key.resolution(), key.measure());
        // Seconds add something only while the count is running ahead of what minutes or hours expect.
        boolean useful = coarser.isEmpty()
                || (mayReach(series, doubling)
                        && (key.resolution() == Resolution.MINUTES
                                || coarser.getLast().outrun(doubling.entries(), now)));
        if (series.size() < Forecaster.LEAST_POINTS || !useful) {
            fits.put(key, new Fit(series.end(), Optional.empty()));
        } else if (fitting.compareAndSet(false, true)) {
            executor.execute(() -> {
                Optional<Projection> projection = Optional.empty();
                try {
                    projection = project(series);
                } finally {
                    fits.put(key, new Fit(series.end(), projection));
                    fitting.set(false);
                }
            });
        }
    }

    private static boolean mayReach(Series series, Doubling doubling) {
        DoubleSummaryStatistics range =
                Arrays.stream(series.values()).filter(Double::isFinite).summaryStatistics();
        return doubling.threshold() - doubling.entries() <= WITHIN_REACH * (range.getMax() - range.getMin());
    }

    private static Optional<Projection> project(Series series) {
        Resolution resolution = series.resolution();
        return (resolution == Resolution.HOURS
                        ? Forecaster.forecast(series.values(), WEEK_OF_HOURS, DAY_AND_WEEK)
                        : Forecaster.forecast(series.values(), 2 * resolution.points()))
                .map(forecast -> new Projection(resolution, series.end(), series.value(series.size() - 1), forecast));
    }
}
