package io.redisclusterplus.forecast.rehash;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * When a doubling comes.
 *
 * @param basis the model behind the times, or null while there is no forecast
 * @param earliest when the upper end of the 95% interval reaches the threshold; null if beyond the forecast
 * @param likeliest when the expected count does
 * @param due it is harmful, and near enough to act on
 * @param projections the forecasts of its count, coarsest first
 */
public record Outlook(
        Doubling doubling,
        @Nullable String basis,
        @Nullable Instant earliest,
        @Nullable Instant likeliest,
        boolean due,
        List<Projection> projections) {}
