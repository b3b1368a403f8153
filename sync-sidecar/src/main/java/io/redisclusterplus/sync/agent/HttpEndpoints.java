package io.redisclusterplus.sync.agent;

import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.redisclusterplus.server.HttpResponse;
import io.redisclusterplus.server.MonitoringServer;
import io.redisclusterplus.tls.Tls;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.PodContract;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Serves metrics and health checks, which hold no data and ask for no password, and any routes that do ask. */
public final class HttpEndpoints implements AutoCloseable {
    private final MonitoringServer server;

    public HttpEndpoints(Address listen, @Nullable Tls tls, SyncMetrics metrics) throws IOException {
        server = new MonitoringServer(listen.resolve(), tls).report("/metrics", request -> {
            ByteArrayOutputStream text = new ByteArrayOutputStream();
            PrometheusTextFormatWriter.create().write(text, metrics.registry().scrape());
            return new HttpResponse(200, PrometheusTextFormatWriter.CONTENT_TYPE, text.toByteArray());
        });
    }

    public HttpEndpoints check(String path, BooleanSupplier check) {
        server.route(path, request -> HttpResponse.check(check.getAsBoolean()));
        return this;
    }

    /** A check that may wait, for callers that name the group. */
    public HttpEndpoints checkFor(String groupUid, String path, BooleanSupplier check) {
        server.longPoll(
                path,
                request -> request.has(PodContract.GROUP_HEADER, groupUid),
                request -> HttpResponse.check(check.getAsBoolean()));
        return this;
    }

    public HttpEndpoints start() {
        server.start();
        return this;
    }

    @Override
    public void close() {
        server.close();
    }
}
