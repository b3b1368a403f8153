package io.redisclusterplus.redis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads the shapes that RESP2 gives text and maps. */
public final class Replies {
    private Replies() {}

    public static String text(@Nullable Object reply) {
        return new String((byte[]) requireNonNull(reply), UTF_8);
    }

    public static List<String> texts(@Nullable Object reply) {
        return ((List<?>) requireNonNull(reply)).stream().map(Replies::text).toList();
    }

    /** Reads a map, which RESP2 gives as a list of names and values in turn. */
    public static Map<String, Object> pairs(Object reply) {
        List<?> flat = (List<?>) reply;
        Map<String, Object> pairs = new HashMap<>();
        for (int i = 0; i + 1 < flat.size(); i += 2) {
            pairs.put(text(flat.get(i)), flat.get(i + 1));
        }
        return pairs;
    }
}
