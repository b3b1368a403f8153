package io.redisclusterplus.proxy.metrics;

import io.prometheus.metrics.core.metrics.CounterWithCallback;
import io.prometheus.metrics.core.metrics.GaugeWithCallback;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.model.registry.Collector;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import io.prometheus.metrics.model.snapshots.ClassicHistogramBuckets;
import io.prometheus.metrics.model.snapshots.HistogramSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The metrics of all event loops, added up when they are scraped. */
public final class ProxyMetrics {
    public static final String CONTENT_TYPE = PrometheusTextFormatWriter.CONTENT_TYPE;

    private final PrometheusRegistry registry = new PrometheusRegistry();
    private final List<Traffic> loops = new CopyOnWriteArrayList<>();
    private final KeyCounts hotKeys = new KeyCounts();

    /** {@code namedKeys} is how many of the hottest keys appear as labels. */
    public ProxyMetrics(int namedKeys) {
        registry.register((Collector) this::latencies);
        counter("retries", "Commands that a server refused or lost, and that may be sent again", loop -> loop.retries);
        counter("unknown_writes", "Writes whose server was lost before it answered", loop -> loop.unknownFates);
        counter("evicted_clients", "Clients that were closed for the memory they held", loop -> loop.evictions);
        counter("cache_hits", "Reads that the cache answered, or that shared a request", loop -> loop.cacheHits);
        counter("cache_fills", "Reads by which the cache fetched a reply", loop -> loop.cacheFills);
        gauge("cache_bytes", "The memory that cached replies take", () -> cache().bytes());
        gauge(
                "hottest_key_requests",
                "Uses of the hottest key in the last 30 to 60 s, estimated",
                () -> hotKeys.top(1).stream().mapToLong(KeyCounts.Entry::count).sum());
        gauge(
                "hot_key_requests",
                "The same for each of the hottest keys",
                "key",
                () -> hotKeys.top(namedKeys).stream()
                        .collect(Collectors.toMap(KeyCounts.Entry::key, entry -> (double) entry.count(), Double::sum)));
    }

    /** The counters for one more event loop. */
    public Traffic newTraffic() {
        loops.add(new Traffic(hotKeys));
        return loops.getLast();
    }

    /** The reply cache's totals. */
    public record Cache(long hits, long fills, long bytes) {}

    public Cache cache() {
        return new Cache(sum(loop -> loop.cacheHits), sum(loop -> loop.cacheFills), sum(loop -> loop.cacheBytes));
    }

    private long sum(Function<Traffic, AtomicLong> count) {
        return loops.stream().map(count).mapToLong(AtomicLong::get).sum();
    }

    public KeyCounts hotKeys() {
        return hotKeys;
    }

    public void gauge(String name, String help, LongSupplier value) {
        GaugeWithCallback.builder()
                .name("rcp_proxy_" + name)
                .help(help)
                .callback(gauge -> gauge.call((double) value.getAsLong()))
                .register(registry);
    }

    public void gauge(String name, String help, String label, Supplier<Map<String, Double>> values) {
        GaugeWithCallback.builder()
                .name("rcp_proxy_" + name)
                .help(help)
                .labelNames(label)
                .callback(gauge -> values.get().forEach((which, value) -> gauge.call(value, which)))
                .register(registry);
    }

    private void counter(String name, String help, Function<Traffic, AtomicLong> count) {
        CounterWithCallback.builder()
                .name("rcp_proxy_" + name + "_total")
                .help(help)
                .callback(counter -> counter.call((double) sum(count)))
                .register(registry);
    }

    private HistogramSnapshot latencies() {
        Map<String, long[]> sums = new HashMap<>();
        for (Traffic loop : loops) {
            loop.latencies.forEach((command, counts) -> {
                long[] sum = sums.computeIfAbsent(command, name -> new long[counts.length]);
                Arrays.setAll(sum, i -> sum[i] + counts[i]);
            });
        }
        double[] bounds = IntStream.range(0, Traffic.BUCKETS)
                .mapToDouble(Traffic::upperBoundSeconds)
                .toArray();
        HistogramSnapshot.Builder histogram = HistogramSnapshot.builder()
                .name("rcp_proxy_command_duration_seconds")
                .help("From when the proxy took a command until it had the reply");
        sums.forEach((command, sum) -> histogram.dataPoint(HistogramSnapshot.HistogramDataPointSnapshot.builder()
                .labels(Labels.of("command", command))
                .classicHistogramBuckets(ClassicHistogramBuckets.of(bounds, Arrays.copyOf(sum, Traffic.BUCKETS)))
                .sum(sum[Traffic.BUCKETS] / 1e9)
                .build()));
        return histogram.build();
    }

    public byte[] scrape() throws IOException {
        ByteArrayOutputStream text = new ByteArrayOutputStream();
        PrometheusTextFormatWriter.create().write(text, registry.scrape());
        return text.toByteArray();
    }
}
