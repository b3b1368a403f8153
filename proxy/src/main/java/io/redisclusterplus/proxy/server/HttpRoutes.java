package io.redisclusterplus.proxy.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import io.redisclusterplus.proxy.metrics.ProxyMetrics;
import io.redisclusterplus.server.HttpRequest;
import io.redisclusterplus.server.HttpResponse;
import io.redisclusterplus.server.MonitoringServer;
import io.redisclusterplus.wire.Address;
import java.io.IOException;
import java.util.function.Supplier;

/** Health, metrics and the hottest keys. Keys are users' data, so that route asks for the proxy's password. */
final class HttpRoutes {
    private static final int HOT_KEYS = 100;

    private HttpRoutes() {}

    static MonitoringServer serve(Address listen, ProxyServer proxy, ProxyMetrics metrics, Supplier<String> password)
            throws IOException {
        return new MonitoringServer(listen.resolve(), null)
                .route("/ready", request -> HttpResponse.check(proxy.isReady()))
                .route("/live", request -> HttpResponse.check(proxy.isAlive()))
                .report("/metrics", request -> new HttpResponse(200, ProxyMetrics.CONTENT_TYPE, metrics.scrape()))
                .report("/cache", request -> json(metrics.cache()))
                .report("/hotkeys", request -> hotKeys(request, metrics, password.get()))
                .start();
    }

    private static HttpResponse hotKeys(HttpRequest request, ProxyMetrics metrics, String password) {
        return password.isEmpty() || request.has("Authorization", "Bearer " + password)
                ? json(metrics.hotKeys().top(HOT_KEYS))
                : HttpResponse.text(401, "Send the proxy's password as Authorization: Bearer PASSWORD.");
    }

    private static HttpResponse json(Object value) {
        return new HttpResponse(
                200, "application/json", new Gson().toJson(value).getBytes(UTF_8));
    }
}
