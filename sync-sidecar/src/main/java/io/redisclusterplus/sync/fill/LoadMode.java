package io.redisclusterplus.sync.fill;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.sync.settings.FillStage;

/**
 * How a Redis takes a snapshot in. Either way it keeps its old data until all of the new has arrived.
 *
 * <p>Both copies are in memory at once only where they surely fit, since a Redis that is loading evicts nothing and is
 * killed at its container's limit.
 */
final class LoadMode {
    /** The same data can take more room in another engine, or in tables that have just doubled. */
    private static final double MARGIN = 1.25;
    /** The rest of a container's limit is for fragmentation and buffers, whatever {@code maxmemory} is. */
    private static final double USABLE_SHARE = 0.7;

    private LoadMode() {}

    /**
     * The stage in which to load a copy that takes {@code dataBytes} where it comes from.
     *
     * @param memoryLimit that of the target's container, or 0 if there is none
     */
    static FillStage of(Info target, long memoryLimit, long dataBytes) {
        long underLimit =
                memoryLimit == 0 ? Long.MAX_VALUE : (long) (memoryLimit * USABLE_SHARE) - target.number("used_memory");
        return !target.hasKeys() || Math.min(target.freeBytes(), underLimit) > dataBytes * MARGIN
                ? FillStage.LOADING_BESIDE_OLD_DATA
                : FillStage.LOADING_THROUGH_FILE;
    }
}
