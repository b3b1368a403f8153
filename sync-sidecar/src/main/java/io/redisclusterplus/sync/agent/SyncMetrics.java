package io.redisclusterplus.sync.agent;

import io.prometheus.metrics.core.metrics.CounterWithCallback;
import io.prometheus.metrics.core.metrics.GaugeWithCallback;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import io.redisclusterplus.redis.Login;
import io.redisclusterplus.server.HttpResponse;
import io.redisclusterplus.server.MonitoringServer;
import io.redisclusterplus.sync.fill.source.Publisher;
import io.redisclusterplus.sync.fill.transport.TableServer;
import io.redisclusterplus.tls.Tls;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Transport;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The sidecar's metrics, read from its parts when they are scraped. */
public final class SyncMetrics {
    private final PrometheusRegistry registry = new PrometheusRegistry();

    public SyncMetrics(Publisher publisher, TableServer tables, Address redis, Supplier<Login> login) {
        registry.register(new RedisMetrics(redis, login));
        CounterWithCallback.builder()
                .name("rcp_snapshots_total")
                .help("Snapshots that this sidecar took into a mapping table, or let a joiner take directly")
                .callback(counter -> counter.call((double) publisher.snapshots()))
                .register(registry);
        CounterWithCallback.builder()
                .name("rcp_native_full_syncs_total")
                .help("Full syncs that this Redis process was asked for by anyone but its sidecar")
                .callback(counter -> publisher.nativeFullSyncs().ifPresent(count -> counter.call((double) count)))
                .register(registry);
        CounterWithCallback.builder()
                .name("rcp_table_sent_bytes_total")
                .help("Bytes that joiners read from this sidecar's tables, as source or relay")
                .labelNames("transport")
                .callback(counter -> Stream.of(Transport.RDMA, Transport.TCP)
                        .forEach(transport -> counter.call((double) tables.sentBytes(transport), transport.name())))
                .register(registry);
        GaugeWithCallback.builder()
                .name("rcp_table_bytes")
                .help("The size of the tables and relay windows that this sidecar has now")
                .callback(gauge -> gauge.call((double) tables.tableBytes()))
                .register(registry);
    }

    /** A server with the route {@code /metrics}, which holds no data and asks for no password. It is not started. */
    public MonitoringServer server(Address listen, @Nullable Tls tls) throws IOException {
        return new MonitoringServer(listen.resolve(), tls).report("/metrics", request -> {
            ByteArrayOutputStream text = new ByteArrayOutputStream();
            PrometheusTextFormatWriter.create().write(text, registry.scrape());
            return new HttpResponse(200, PrometheusTextFormatWriter.CONTENT_TYPE, text.toByteArray());
        });
    }
}
