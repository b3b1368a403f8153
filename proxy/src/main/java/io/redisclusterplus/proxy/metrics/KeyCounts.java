package io.redisclusterplus.proxy.metrics;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import java.time.Duration;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;

/** Estimates the most used keys of the last 30 to 60 seconds, in bounded memory. */
public final class KeyCounts {
    /** Longer keys are cut to this many bytes. */
    static final int MAX_KEY = 256;

    private static final int CAPACITY = 2048;
    private static final long WINDOW = Duration.ofSeconds(30).toNanos();

    private Map<String, Long> current = new HashMap<>();
    private Map<String, Long> previous = Map.of();
    private long windowStart = System.nanoTime();

    /** A key as text, with {@code \xNN} for each byte that is not UTF-8, and how often it was used. */
    public record Entry(String key, long count) {}

    synchronized void add(String key, long weight) {
        rotate();
        current.merge(key, weight, Long::sum);
        if (current.size() > CAPACITY) {
            long median = current.values().stream()
                    .mapToLong(Long::longValue)
                    .sorted()
                    .toArray()[CAPACITY / 2];
            current.values().removeIf(count -> count <= median);
        }
    }

    private void rotate() {
        long age = System.nanoTime() - windowStart;
        if (age >= WINDOW) {
            previous = age < 2 * WINDOW ? current : Map.of();
            current = new HashMap<>();
            windowStart += age - age % WINDOW;
        }
    }

    /** The hottest first. */
    public List<Entry> top(int limit) {
        return counts().entrySet().stream()
                .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
                .limit(limit)
                .map(entry -> new Entry(readable(entry.getKey()), entry.getValue()))
                .toList();
    }

    private synchronized Map<String, Long> counts() {
        rotate();
        Map<String, Long> both = new HashMap<>(previous);
        current.forEach((key, count) -> both.merge(key, count, Long::sum));
        return both;
    }

    private static String readable(String key) {
        ByteBuffer bytes = ByteBuffer.wrap(key.getBytes(ISO_8859_1));
        CharBuffer text = CharBuffer.allocate(4 * key.length());
        CharsetDecoder decoder = UTF_8.newDecoder();
        while (decoder.decode(bytes, text, true).isError()) {
            text.put("\\x" + HexFormat.of().toHexDigits(bytes.get()));
        }
        return text.flip().toString();
    }
}
