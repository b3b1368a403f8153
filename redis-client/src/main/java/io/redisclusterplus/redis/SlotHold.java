package io.redisclusterplus.redis;

import io.redisclusterplus.wire.RedisUser;
import java.io.IOException;
import java.time.Duration;
import java.util.regex.Pattern;

/**
 * How a backup asks a master's sidecar to begin no further move of slots: by the name of its connection. So the request
 * ends with the backup, however that ends.
 */
public final class SlotHold {
    /** A connection that has been silent for this long no longer counts. */
    public static final Duration LAPSES_AFTER = Duration.ofMinutes(1);

    private static final String NAME = "rcp-hold-slots";
    private static final Pattern ASKING =
            Pattern.compile(" name=" + NAME + " .*idle=(\\d+) .* user=" + RedisUser.OWN_PREFIX);

    private SlotHold() {}

    public static void ask(RedisCommands master) throws IOException {
        master.command("CLIENT", "SETNAME", NAME);
    }

    public static boolean isAsked(RedisCommands master) throws IOException {
        return ASKING.matcher(master.text("CLIENT", "LIST", "TYPE", "normal"))
                .results()
                .anyMatch(asking -> Long.parseLong(asking.group(1)) < LAPSES_AFTER.toSeconds());
    }
}
