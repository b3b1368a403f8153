package io.redisclusterplus.server;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Map;

/** An answer, after which the connection is closed. */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record HttpResponse(int status, String type, byte[] body) {
    private static final Map<Integer, String> REASONS = Map.of(
            200,
            "OK",
            400,
            "Bad Request",
            401,
            "Unauthorized",
            403,
            "Forbidden",
            404,
            "Not Found",
            500,
            "Internal Server Error",
            503,
            "Service Unavailable");

    public static HttpResponse text(int status, String line) {
        return new HttpResponse(status, "text/plain", (line + "\n").getBytes(UTF_8));
    }

    /** The result of a health check. */
    public static HttpResponse check(boolean passed) {
        return passed ? text(200, "yes") : text(503, "no");
    }

    void write(OutputStream out, boolean withBody) throws IOException {
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        all.writeBytes(("HTTP/1.1 " + status + " " + REASONS.getOrDefault(status, "") + "\r\nContent-Type: " + type
                        + "\r\nContent-Length: " + body.length + (status == 401 ? "\r\nWWW-Authenticate: Bearer" : "")
                        + "\r\nConnection: close\r\n\r\n")
                .getBytes(ISO_8859_1));
        all.write(body, 0, withBody ? body.length : 0);
        all.writeTo(out);
    }
}
