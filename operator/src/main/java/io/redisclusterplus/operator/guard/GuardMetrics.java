package io.redisclusterplus.operator.guard;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.redisclusterplus.api.RehashStatus;
import io.redisclusterplus.api.RehashStatus.Doubling;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One group's saved verdict as gauges. A time that is not forecast is +Inf. */
public final class GuardMetrics implements AutoCloseable {
    private final MeterRegistry registry;
    private final Tags tags;
    private final Supplier<Optional<RehashStatus>> status;
    private final List<Meter> meters = new ArrayList<>();

    public GuardMetrics(
            MeterRegistry registry, String namespace, String cluster, Supplier<Optional<RehashStatus>> status) {
        this.registry = registry;
        this.status = status;
        tags = Tags.of("namespace", namespace, "cluster", cluster);
    }

    /** Registers them, unless they are. */
    public void open() {
        if (!meters.isEmpty()) {
            return;
        }
        gauge("risk", "1 while a doubling will do harm unless somebody acts", 0, it -> it.atRisk() ? 1 : 0);
        gauge(
                "raised.bytes",
                "How far Auto has maxmemory above its setting",
                0,
                it -> it.raises().stream()
                        .mapToLong(raise -> raise.to() - raise.from())
                        .max()
                        .orElse(0));
        ofNext("doubling.bytes", "What the next doubling allocates", 0, Doubling::bytes);
        ofNext("threshold.keys", "The number of keys at which it comes", 0, Doubling::atKeys);
        ofNext("missing.bytes", "By how much the memory limit is too low for it", 0, Doubling::missingBytes);
        ofNext(
                "earliest.timestamp.seconds",
                "Its earliest time",
                Double.POSITIVE_INFINITY,
                it -> seconds(it.earliest()));
        ofNext(
                "likeliest.timestamp.seconds",
                "Its likeliest time",
                Double.POSITIVE_INFINITY,
                it -> seconds(it.likeliest()));
    }

    private void ofNext(String name, String help, double otherwise, Function<Doubling, @Nullable Number> value) {
        gauge(name, help, otherwise, it -> it.next() == null ? null : value.apply(it.next()));
    }

    private void gauge(String name, String help, double otherwise, Function<RehashStatus, @Nullable Number> value) {
        meters.add(Gauge.builder(
                        "rcp.rehash." + name,
                        () -> status.get().map(value).map(Number::doubleValue).orElse(otherwise))
                .description(help)
                .tags(tags)
                .register(registry));
    }

    private static @Nullable Long seconds(@Nullable String time) {
        return time == null ? null : Instant.parse(time).getEpochSecond();
    }

    @Override
    public void close() {
        meters.forEach(registry::remove);
        meters.clear();
    }
}
