package io.redisclusterplus.operator.decision;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.api.Sharding;
import io.redisclusterplus.wire.ShardState.Node;
import io.redisclusterplus.wire.Slots;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;

/**
 * Hands out the slots that nobody has: those of a new group, or of a shard that lost every copy. Every shard must have
 * a master, and none may see the slots with a live one, since taking them deletes keys.
 */
final class SlotAdoption {
    private SlotAdoption() {}

    /** The slots that this shard's master is to take now. */
    static Slots due(ShardedGroup all, Shard shard) {
        Slots unclaimed = all.unclaimed();
        if (unclaimed.isEmpty()) {
            return Slots.NONE;
        }
        List<Shard> needed = all.needed();
        List<Node> masters = mastersOf(needed);
        if (masters.size() < needed.size()) {
            return Slots.NONE;
        }
        Sharding saved = all.whole().intent().sharding();
        List<Node> takers = mastersOf(needed.stream()
                .filter(other -> saved == null
                        || other.index() < saved.shards()
                        || !saved.plan().isEmpty())
                .toList());
        return shard.masterNode()
                .map(master -> share(master, takers, masters, unclaimed))
                .orElse(Slots.NONE);
    }

    private static List<Node> mastersOf(List<Shard> shards) {
        return shards.stream().flatMap(shard -> shard.masterNode().stream()).toList();
    }

    /** One of {@code takers} has its turn at a time: the first with no slot, or else the one with the fewest. */
    static Slots share(Node master, List<Node> takers, List<Node> masters, Slots unclaimed) {
        if (masters.stream().anyMatch(node -> node.known() < masters.size())) {
            return Slots.NONE;
        }
        Map<String, Slots> held =
                masters.stream().collect(Collectors.toMap(Node::id, owner -> heldBy(owner, masters), Slots::plus));
        Slots orphans = held.values().stream().reduce(unclaimed, Slots::minus);
        ToIntFunction<Node> count = node -> requireNonNull(held.get(node.id())).size();
        long empty = takers.stream().filter(node -> count.applyAsInt(node) == 0).count();
        return master.equals(Collections.min(takers, Comparator.comparingInt(count)))
                ? orphans.first(Math.ceilDiv(orphans.size(), (int) Math.max(1, empty)))
                : Slots.NONE;
    }

    /** The owner's slots in anybody's view, since another master may report a share before the owner does. */
    private static Slots heldBy(Node owner, List<Node> viewers) {
        return viewers.stream()
                .map(viewer -> viewer.owners().getOrDefault(owner.id(), Slots.NONE))
                .reduce(Slots.NONE, Slots::plus);
    }
}
