package io.redisclusterplus.server;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.ProtocolException;
import java.security.MessageDigest;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The head of an HTTP/1 request. No route takes a body.
 *
 * @param headers by their names in lower case
 */
public record HttpRequest(String method, String path, Map<String, String> headers) {
    private static final int MAX_BYTES = 16 << 10;
    private static final int MAX_HEADERS = 50;
    private static final Pattern FIRST_LINE =
            Pattern.compile("([A-Z]+) (?:https?://[^/ ]*)?(/[^? ]*)(?:\\?[^ ]*)? HTTP/1\\.[01]");

    static HttpRequest read(InputStream in) throws IOException {
        List<String> lines = head(in).lines().filter(line -> !line.isEmpty()).toList();
        Matcher first = FIRST_LINE.matcher(lines.isEmpty() ? "" : lines.getFirst());
        if (!first.matches()) {
            throw new ProtocolException("This is not an HTTP/1 request.");
        }
        if (lines.size() > MAX_HEADERS + 1) {
            throw new ProtocolException("A request may have " + MAX_HEADERS + " headers.");
        }
        Map<String, String> headers = new HashMap<>();
        for (String line : lines.subList(1, lines.size())) {
            int colon = line.indexOf(':');
            if (colon < 1) {
                throw new ProtocolException("A header has no name.");
            }
            headers.putIfAbsent(
                    line.substring(0, colon).toLowerCase(Locale.ROOT),
                    line.substring(colon + 1).strip());
        }
        return new HttpRequest(first.group(1), first.group(2), headers);
    }

    private static String head(InputStream in) throws IOException {
        StringBuilder head = new StringBuilder();
        for (int lineBreaks = 0; lineBreaks < 2; ) {
            int next = in.read();
            if (next < 0) {
                throw new EOFException("the request is incomplete");
            }
            if (head.length() == MAX_BYTES) {
                throw new ProtocolException("A request may have 16 KiB.");
            }
            head.append((char) next);
            if (next != '\r') {
                lineBreaks = next == '\n' ? lineBreaks + 1 : 0;
            }
        }
        return head.toString();
    }

    /** Whether a header has that value. The time that this takes tells nothing of the value. */
    public boolean has(String header, String value) {
        String given = headers.getOrDefault(header.toLowerCase(Locale.ROOT), "");
        return MessageDigest.isEqual(given.getBytes(ISO_8859_1), value.getBytes(UTF_8));
    }
}
