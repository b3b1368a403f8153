package io.redisclusterplus.operator.console;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.vertx.core.MultiMap;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerResponse;
import java.io.IOException;

/** One HTTP response. Its headers keep the page from loading anything from elsewhere, and from being framed. */
record ConsoleResponse(int status, String type, Buffer body) {
    private static final ObjectMapper JSON = new ObjectMapper();

    static ConsoleResponse json(Object value) throws IOException {
        return new ConsoleResponse(200, "application/json", Buffer.buffer(JSON.writeValueAsBytes(value)));
    }

    static ConsoleResponse text(int status, String message) {
        return new ConsoleResponse(status, "text/plain; charset=utf-8", Buffer.buffer(message + "\n"));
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
        response.setStatusCode(status).end(body);
    }
}
