package io.redisclusterplus.operator.guard;

import io.redisclusterplus.api.RehashStatus;
import io.redisclusterplus.api.RehashStatus.Doubling;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;

/** The gauges of a saved verdict, by the end of their names. A time that is not forecast is +Inf. */
public final class GuardMetrics {
    private GuardMetrics() {}

    public static Map<String, Number> of(RehashStatus status) {
        Optional<Doubling> next = Optional.ofNullable(status.next());
        return Map.of(
                "risk", status.atRisk() ? 1 : 0,
                "raised_bytes",
                        status.raises().stream()
                                .mapToLong(raise -> raise.to() - raise.from())
                                .max()
                                .orElse(0),
                "doubling_bytes", next.map(Doubling::bytes).orElse(0L),
                "threshold_keys", next.map(Doubling::atKeys).orElse(0L),
                "missing_bytes", next.map(Doubling::missingBytes).orElse(0L),
                "earliest_timestamp_seconds", seconds(next.map(Doubling::earliest)),
                "likeliest_timestamp_seconds", seconds(next.map(Doubling::likeliest)));
    }

    private static double seconds(Optional<String> time) {
        return time.isEmpty()
                ? Double.POSITIVE_INFINITY
                : (double) Instant.parse(time.get()).getEpochSecond();
    }
}
