package io.redisclusterplus.wire;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The part of an {@link Assignment} for a member of Redis Cluster. Each order names the state that it was meant for, so
 * one that is left behind by an operator does no harm.
 *
 * @param everyone the address of every running Redis of the group, to be met; none for a shard that is being removed
 * @param masterId the node that the operator sees as this shard's master
 * @param startAsMaster the {@link ShardState#attempt} with which Redis is to start as the shard's master
 * @param adopt slots that no master has, for this one to take
 * @param survey asks a master for the weight of its slots, once for each value but 0
 */
public record ShardOrder(
        List<Address> everyone,
        @Nullable String masterId,
        @Nullable String startAsMaster,
        @Nullable Promotion promotion,
        Slots adopt,
        long survey,
        @Nullable Move move) {

    /**
     * Makes a replica master, if it still follows that node.
     *
     * @param forced without the master and without a vote, because the election is stuck
     */
    public record Promotion(String replaces, boolean forced) {}

    /** Slots that this master is to give to another. */
    public record Move(Slots slots, Address target, String targetId) {}
}
