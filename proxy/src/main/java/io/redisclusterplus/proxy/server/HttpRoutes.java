package io.redisclusterplus.proxy.server;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.google.gson.Gson;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.redisclusterplus.proxy.metrics.ProxyMetrics;
import io.redisclusterplus.wire.Address;
import java.io.IOException;
import java.security.MessageDigest;
import java.util.concurrent.Executors;
import java.util.function.Supplier;

/** Health, metrics and the hottest keys. Keys are users' data, so that route asks for the proxy's password. */
final class HttpRoutes implements AutoCloseable {
    private static final int HOT_KEYS = 100;

    private final HttpServer server;
    private final Proxy proxy;
    private final ProxyMetrics metrics;
    private final Supplier<String> password;

    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    private record Answer(int status, String type, byte[] body) {
        static Answer json(Object value) {
            return new Answer(200, "application/json", new Gson().toJson(value).getBytes(UTF_8));
        }

        static Answer text(int status, String line) {
            return new Answer(status, "text/plain", (line + "\n").getBytes(UTF_8));
        }
    }

    HttpRoutes(Address listen, Proxy proxy, ProxyMetrics metrics, Supplier<String> password) throws IOException {
        this.proxy = proxy;
        this.metrics = metrics;
        this.password = password;
        server = HttpServer.create();
        try {
            server.bind(listen.resolve(), 0);
        } catch (IOException e) {
            throw new IOException("cannot serve HTTP on " + listen + ": " + e.getMessage(), e);
        }
        server.setExecutor(Executors.newVirtualThreadPerTaskExecutor());
        server.createContext("/", this::handle);
        server.start();
    }

    private void handle(HttpExchange exchange) throws IOException {
        try (exchange) {
            Answer answer =
                    switch (exchange.getRequestURI().getPath()) {
                        case "/ready" -> verdict(proxy.isReady());
                        case "/live" -> verdict(proxy.isAlive());
                        case "/metrics" -> new Answer(200, ProxyMetrics.CONTENT_TYPE, metrics.scrape());
                        case "/hotkeys" -> hotKeys(exchange);
                        case "/cache" -> Answer.json(metrics.cache());
                        default -> Answer.text(404, "The routes are /ready, /live, /metrics, /cache and /hotkeys.");
                    };
            exchange.getResponseHeaders().set("Content-Type", answer.type());
            exchange.sendResponseHeaders(answer.status(), answer.body().length);
            exchange.getResponseBody().write(answer.body());
        }
    }

    private static Answer verdict(boolean passed) {
        return passed ? Answer.text(200, "yes") : Answer.text(503, "no");
    }

    private Answer hotKeys(HttpExchange exchange) {
        String secret = password.get();
        String given = requireNonNullElse(exchange.getRequestHeaders().getFirst("Authorization"), "");
        if (!secret.isEmpty()
                && !MessageDigest.isEqual(given.getBytes(ISO_8859_1), ("Bearer " + secret).getBytes(UTF_8))) {
            exchange.getResponseHeaders().set("WWW-Authenticate", "Bearer");
            return Answer.text(401, "Send the proxy's password as Authorization: Bearer PASSWORD.");
        }
        return Answer.json(metrics.hotKeys().top(HOT_KEYS));
    }

    @Override
    public void close() {
        server.stop(0);
    }
}
