package io.redisclusterplus.operator.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.vertx.core.MultiMap;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerResponse;
import java.io.IOException;

/** One HTTP response. Its headers keep the page from loading anything from elsewhere, and from being framed. */
final class ConsoleResponse {
    private static final ObjectMapper JSON = new ObjectMapper();

    private final int status;
    private final String type;
    private final byte[] body;

    ConsoleResponse(int status, String type, byte[] body) {
        this.status = status;
        this.type = type;
        this.body = body;
    }

    static ConsoleResponse json(Object value) throws IOException {
        return new ConsoleResponse(200, "application/json", JSON.writeValueAsBytes(value));
    }

    static ConsoleResponse text(int status, String message) {
        return new ConsoleResponse(status, "text/plain; charset=utf-8", (message + "\n").getBytes(UTF_8));
    }

    void send(HttpServerResponse response) {
        MultiMap headers = response.headers();
        headers.set("Content-Type", type);
        headers.set(
                "Content-Security-Policy",
                "default-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'");
        headers.set("X-Content-Type-Options", "nosniff");
        headers.set("Cross-Origin-Resource-Policy", "same-origin");
        headers.set("Cache-Control", "no-store");
        headers.set("Allow", "GET, HEAD");
        response.setStatusCode(status).end(Buffer.buffer(body));
    }
}
