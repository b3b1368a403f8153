package io.redisclusterplus.proxy.topology;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Decides from what the servers say which are masters and which follow them. */
final class ShardFinder {
    private ShardFinder() {}

    /**
     * The one shard of a master with replicas. Of several that say they are master, the first of these decides: it
     * answers, more replicas follow it, it is not fenced, it was master already, it continues the other's history.
     * So a replica that someone detaches does not take over, and a master keeps its post through a slow command.
     */
    static List<ShardMap.Shard> group(List<Observation> all, List<ShardMap.Shard> before, long now) {
        RedisInstance current = before.isEmpty() ? null : before.getFirst().master();
        Optional<Observation> master = all.stream()
                .filter(one -> one.master() && (!one.instance().isDown() || one.instance() == current))
                .max(Comparator.comparing((Observation one) -> answers(one, now))
                        .thenComparingLong(one -> followers(one, all)
                                .filter(other -> other.linked() && answers(other, now))
                                .count())
                        .thenComparing(one -> !one.starved())
                        .thenComparing(one -> one.instance() == current)
                        .thenComparing(one ->
                                all.stream().anyMatch(other -> other.history().equals(one.formerHistory()))));
        if (master.isPresent()) {
            return List.of(shard(master.get(), all, new BitSet()));
        }
        return before.stream()
                .map(shard -> new ShardMap.Shard(null, shard.replicas(), shard.slots()))
                .toList();
    }

    /** The shards of a Redis Cluster. A master that is down keeps its slots until another claims them. */
    static List<ShardMap.Shard> cluster(List<Observation> all, long now) {
        List<Observation> masters = all.stream()
                .filter(one -> one.master() && one.ownership() != null)
                .sorted(Comparator.comparingLong((Observation one) ->
                                requireNonNull(one.ownership()).epoch())
                        .thenComparing(one -> answers(one, now))
                        .reversed())
                .toList();
        BitSet taken = new BitSet();
        List<ShardMap.Shard> shards = new ArrayList<>();
        for (Observation master : masters) {
            BitSet slots = (BitSet) requireNonNull(master.ownership()).slots().clone();
            slots.andNot(taken);
            taken.or(slots);
            if (!slots.isEmpty()) {
                shards.add(shard(master, all, slots));
            }
        }
        shards.sort(Comparator.comparingInt(shard -> shard.slots().nextSetBit(0)));
        return shards;
    }

    private static ShardMap.Shard shard(Observation master, List<Observation> all, BitSet slots) {
        return new ShardMap.Shard(
                master.instance(),
                followers(master, all).map(Observation::instance).toList(),
                slots);
    }

    private static Stream<Observation> followers(Observation master, List<Observation> all) {
        return all.stream()
                .filter(one -> !one.master()
                        && !one.instance().isDown()
                        && one.history().equals(master.history()));
    }

    private static boolean answers(Observation one, long now) {
        return !one.instance().isDown() && one.instance().silence(now) < ProxyTimings.DEPOSE_AFTER;
    }
}
