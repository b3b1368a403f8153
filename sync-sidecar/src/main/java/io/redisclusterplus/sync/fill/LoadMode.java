package io.redisclusterplus.sync.fill;

import io.redisclusterplus.redis.BorrowedSettings;
import io.redisclusterplus.redis.Info;
import java.io.IOException;
import java.util.Map;

/**
 * How a Redis takes a snapshot in. Either way it keeps its old data until all of the new has arrived.
 *
 * <p>Both copies are in memory at once only where they surely fit, since a Redis that is loading evicts nothing and is
 * killed at its container's limit.
 */
enum LoadMode {
    /** Straight from the socket, beside the old data. */
    BESIDE_OLD_DATA(Map.of("repl-diskless-load", "swapdb")),
    /** Into a file, and from there once the old data is gone. Valkey would otherwise free that while it loads. */
    THROUGH_FILE(Map.of("repl-diskless-load", "disabled", "replica-lazy-flush", "no"));

    /** The same data can take more room in another engine, or in tables that have just doubled. */
    private static final double MARGIN = 1.25;
    /** The rest of a container's limit is for fragmentation and buffers, whatever {@code maxmemory} is. */
    private static final double USABLE_SHARE = 0.7;

    @SuppressWarnings("ImmutableEnumChecker") // Map.of is immutable.
    private final Map<String, String> settings;

    LoadMode(Map<String, String> settings) {
        this.settings = settings;
    }

    /**
     * The mode for a copy that takes {@code dataBytes} where it comes from.
     *
     * @param memoryLimit that of the target's container, or 0 if there is none
     */
    static LoadMode of(Info target, long memoryLimit, long dataBytes) {
        long underLimit =
                memoryLimit == 0 ? Long.MAX_VALUE : (long) (memoryLimit * USABLE_SHARE) - target.number("used_memory");
        return !target.hasKeys() || Math.min(target.freeBytes(), underLimit) > dataBytes * MARGIN
                ? BESIDE_OLD_DATA
                : THROUGH_FILE;
    }

    void apply(BorrowedSettings borrowed) throws IOException {
        for (Map.Entry<String, String> setting : settings.entrySet()) {
            borrowed.prefer(setting.getKey(), setting.getValue());
        }
    }
}
