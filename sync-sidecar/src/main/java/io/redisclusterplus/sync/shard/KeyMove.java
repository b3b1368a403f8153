package io.redisclusterplus.sync.shard;

import io.redisclusterplus.redis.ClusterNodes;
import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.redis.RedisErrorException;
import io.redisclusterplus.text.Text;
import io.redisclusterplus.wire.Slots;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/**
 * Moves one batch of slots with {@code MIGRATE}. The target imports before the source migrates, and owns before the
 * source lets go, so clients are always sent somewhere that answers. A key may be on both after a timeout; the source's
 * is the one that clients see, so it replaces the other.
 */
record KeyMove(
        RedisCommands source, ClusterNodes.Node from, RedisCommands target, ClusterNodes.Node to, KeySender sender) {
    private static final int SLOTS_AT_ONCE = 64;

    /**
     * Slots whose move has {@code begun} come first, and fresh ones come with them, so a key that cannot move holds up
     * only its own slot.
     */
    void move(Slots left, Slots begun) throws IOException {
        Slots open = left.within(begun);
        Slots batch = open.plus(left.minus(open).first(SLOTS_AT_ONCE));
        Slots moving = batch.within(from.slots()).minus(to.slots());
        setSlots(target, batch.minus(to.slots()).minus(to.open()), "IMPORTING", from.id());
        // A target that has forgotten a crashed source knows no owner for its slots, and refuses their keys. While it
        // imports a slot, it does not learn the new owner by gossip.
        setSlots(target, moving.within(unownedAtTarget()), "NODE", from.id());
        // Also those that are open, since the target may have had a failover.
        setSlots(source, moving, "MIGRATING", to.id());
        Map<Integer, String> stuck = sender.drain(moving);
        Slots done = batch.minus(Slots.of(stuck.keySet().stream().mapToInt(slot -> slot)));
        setSlots(target, done, "NODE", to.id());
        try {
            setSlots(source, done, "NODE", to.id());
        } catch (RedisErrorException e) {
            // A master that has lost its last slot may have made itself a replica.
            if (ClusterNodes.of(source).myself().masterId() == null) {
                throw e;
            }
        }
        if (done.isEmpty()) {
            throw new IOException(
                    stuck.values().iterator().next() + " is too large to move without a failover. The limit is "
                            + Text.size(sender.largestKey()) + "; split or delete it");
        }
    }

    private Slots unownedAtTarget() throws IOException {
        return ClusterNodes.of(target).nodes().stream()
                .map(ClusterNodes.Node::slots)
                .reduce(Slots.ALL, Slots::minus);
    }

    static void setSlots(RedisCommands redis, Slots slots, String state, String node) throws IOException {
        redis.pipeline(slots.stream()
                .mapToObj(slot -> List.<Object>of("CLUSTER", "SETSLOT", slot, state, node))
                .toList());
    }
}
