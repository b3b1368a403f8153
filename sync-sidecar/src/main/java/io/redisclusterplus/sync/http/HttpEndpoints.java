package io.redisclusterplus.sync.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.redisclusterplus.wire.Address;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.function.BooleanSupplier;

/** Serves metrics and health checks. They hold no data and change nothing, so they ask for no password. */
public final class HttpEndpoints implements AutoCloseable {
    private final HttpServer server;

    public HttpEndpoints(Address listen, SyncMetrics metrics, Map<String, BooleanSupplier> checks) throws IOException {
        try {
            server = HttpServer.create(listen.resolve(), 0);
        } catch (IOException e) {
            throw new IOException("cannot listen on " + listen + ": " + e.getMessage(), e);
        }
        // A scrape may wait for Redis, and must not hold up a probe.
        server.setExecutor(Executors.newVirtualThreadPerTaskExecutor());
        server.createContext("/metrics", exchange -> {
            ByteArrayOutputStream text = new ByteArrayOutputStream();
            PrometheusTextFormatWriter.create().write(text, metrics.registry().scrape());
            answer(exchange, 200, PrometheusTextFormatWriter.CONTENT_TYPE, text.toByteArray());
        });
        checks.forEach((path, check) -> server.createContext(path, exchange -> {
            boolean passed = check.getAsBoolean();
            answer(exchange, passed ? 200 : 503, "text/plain", (passed ? "yes\n" : "no\n").getBytes(UTF_8));
        }));
        server.start();
    }

    private static void answer(HttpExchange exchange, int status, String type, byte[] body) throws IOException {
        try (exchange) {
            exchange.getResponseHeaders().set("Content-Type", type);
            exchange.sendResponseHeaders(status, body.length);
            exchange.getResponseBody().write(body);
        }
    }

    @Override
    public void close() {
        server.stop(0);
    }
}
