package io.redisclusterplus.sync.fill.wave;

import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.MessageName;

/**
 * In place of a {@link Join.Welcome}: the joiner's Redis may sync from the source's. The joiner answers with
 * {@link Step}s. If it leaves before it is {@code DONE}, the source ends the sync.
 *
 * @param master see {@link Join.Welcome}
 * @param redisPort that of the source's Redis, on the source's host
 */
@MessageName("DirectOffer")
public record DirectOffer(Address master, int redisPort, String sourceRunId, long dataBytes) {
    /** How far the joiner is. It repeats its last as a sign of life. */
    @MessageName("DirectStep")
    public record Step(Stage stage) {}

    /** In order. */
    public enum Stage {
        /** It wants the table after all. */
        DECLINED,

        /** The source answers with the same, once its Redis is ready to fork. */
        ACCEPTED,

        /** The source's Redis has forked. */
        BEGUN,
        DONE
    }
}
