package io.redisclusterplus.wire;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.annotations.Since;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Numbers the versions of the link's messages. Release 0.2.0 sends no number, which reads as 0.
 *
 * <p>A sidecar skips a field that it does not know, so its echo of an assignment lacks that field. An operator that
 * compared the two as they are would send the assignment for ever. So each field that is added to an assignment is
 * marked {@link Since} the number of its release.
 */
public final class Protocol {
    /** Release 0.3.0. */
    public static final int CURRENT = 1;

    private static final List<Gson> EARLIER = IntStream.range(0, CURRENT)
            .mapToObj(number -> new GsonBuilder().setVersion(number).create())
            .toList();

    private Protocol() {}

    /** The message without the fields that came after that protocol. */
    @SuppressWarnings("unchecked")
    static <T extends Record> T asKnownTo(int protocol, T message) {
        if (protocol >= CURRENT) {
            return message;
        }
        Gson json = EARLIER.get(Math.max(0, protocol));
        return (T) json.fromJson(json.toJsonTree(message), message.getClass());
    }
}
