package io.redisclusterplus.sync.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.PodContract;
import io.redisclusterplus.wire.Tls;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.security.MessageDigest;
import java.util.concurrent.Executors;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Serves metrics and health checks, which hold no data and ask for no password, and any routes that do ask. */
public final class HttpEndpoints implements AutoCloseable {
    static {
        System.setProperty("sun.net.httpserver.maxReqTime", "5");
        System.setProperty("sun.net.httpserver.timerMillis", "2500");
        System.setProperty("sun.net.httpserver.idleInterval", "5");
        System.setProperty("sun.net.httpserver.maxReqHeaders", "50");
        System.setProperty("sun.net.httpserver.maxReqHeaderSize", "16384");
        System.setProperty("jdk.httpserver.maxConnections", "256");
    }

    private final HttpServer server;

    public HttpEndpoints(Address listen, @Nullable Tls tls, SyncMetrics metrics) throws IOException {
        try {
            server = tls == null ? HttpServer.create(listen.resolve(), 0) : secure(listen, tls);
        } catch (IOException e) {
            throw new IOException("cannot listen on " + listen + ": " + e.getMessage(), e);
        }
        // A scrape may wait for Redis, and must not hold up a probe.
        server.setExecutor(Executors.newCachedThreadPool(
                Thread.ofPlatform().name("http").daemon().factory()));
        server.createContext("/metrics", exchange -> {
            ByteArrayOutputStream text = new ByteArrayOutputStream();
            PrometheusTextFormatWriter.create().write(text, metrics.registry().scrape());
            answer(exchange, 200, PrometheusTextFormatWriter.CONTENT_TYPE, text.toByteArray());
        });
    }

    private static HttpServer secure(Address listen, Tls tls) throws IOException {
        HttpsServer secure = HttpsServer.create(listen.resolve(), 0);
        secure.setHttpsConfigurator(new HttpsConfigurator(tls.context()));
        return secure;
    }

    public HttpEndpoints check(String path, BooleanSupplier check) {
        server.createContext(path, exchange -> answer(exchange, check));
        return this;
    }

    /** A check for callers that name the group. */
    public HttpEndpoints checkFor(String groupUid, String path, BooleanSupplier check) {
        server.createContext(path, exchange -> {
            String named = requireNonNullElse(exchange.getRequestHeaders().getFirst(PodContract.GROUP_HEADER), "");
            if (MessageDigest.isEqual(named.getBytes(UTF_8), groupUid.getBytes(UTF_8))) {
                answer(exchange, check);
            } else {
                answer(exchange, 403, "text/plain", "this is for the pod's own kubelet\n".getBytes(UTF_8));
            }
        });
        return this;
    }

    public HttpEndpoints start() {
        server.start();
        return this;
    }

    private static void answer(HttpExchange exchange, BooleanSupplier check) throws IOException {
        boolean passed = check.getAsBoolean();
        answer(exchange, passed ? 200 : 503, "text/plain", (passed ? "yes\n" : "no\n").getBytes(UTF_8));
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
