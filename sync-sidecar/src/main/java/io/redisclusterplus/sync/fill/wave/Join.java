package io.redisclusterplus.sync.fill.wave;

import io.redisclusterplus.sync.fill.table.SnapshotId;
import io.redisclusterplus.sync.fill.table.TableKey;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.MessageName;
import org.jspecify.annotations.Nullable;

/**
 * Asks a source for a snapshot. The answer is a {@link Welcome}, after which the joiner sends {@link JoinerProgress}
 * on the same link until it leaves. A {@link LinkProbe.Probe}, a {@link DirectOffer} and any number of {@link NotYet}
 * may come first.
 *
 * @param relayPort where this joiner offers its window to others, on the address the link comes from
 * @param wave how many joiners to expect, this one included
 * @param spoiled the generation of a table that this joiner failed to load, or 0
 */
@MessageName("Join")
public record Join(String name, int relayPort, boolean triesRdma, int wave, long spoiled, DirectPolicy direct) {
    /** The table has moved on and is still being read. Repeated every second until there is a new one. */
    @MessageName("NotYet")
    public record NotYet(String reason) {}

    /**
     * A place in the wave.
     *
     * @param master as the source knows it; a loopback address means the source's own host
     * @param sourceRunId the Redis that gave the snapshot
     * @param dataBytes the memory that the data takes there
     * @param key null unless the table is encrypted
     */
    @MessageName("Welcome")
    public record Welcome(
            SnapshotId snapshot,
            Address master,
            String sourceRunId,
            long dataBytes,
            long tableBytes,
            @Nullable TableKey key) {}
}
