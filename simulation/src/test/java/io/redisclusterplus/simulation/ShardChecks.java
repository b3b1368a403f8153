package io.redisclusterplus.simulation;

import io.redisclusterplus.api.Sharding;
import io.redisclusterplus.wire.Slots;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** What a schedule asks of a sharded group. */
record ShardChecks(World world) {
    private List<PodModel> masters() {
        return world.pods.values().stream()
                .filter(pod -> !pod.redis.dead && pod.redis.isMaster())
                .toList();
    }

    /** Whether each slot has one master, which is in the master's Service and has taken a write since then. */
    boolean everySlotWrittenAfter(long time) {
        BitSet served = new BitSet();
        int claims = 0;
        for (PodModel master : masters()) {
            claims += master.redis.cluster.myself.slots.cardinality();
            if (master.labelledMaster && master.redis.lastWriteAt > time) {
                served.or(master.redis.cluster.myself.slots);
            }
        }
        return claims == Slots.COUNT && served.cardinality() == Slots.COUNT;
    }

    boolean settled() {
        Sharding sharding = world.intent.sharding();
        List<PodModel> masters = masters();
        return sharding != null
                && sharding.shards() == world.plan.shards()
                && sharding.plan().isEmpty()
                && everySlotWrittenAfter(world.now() - 1)
                && masters.size() == world.plan.shards()
                && world.pods.size() == masters.size() * (world.replicas + 1)
                && world.pods.values().stream()
                        .allMatch(pod -> masters.stream()
                                .anyMatch(master -> master.shard.equals(pod.shard) && pod.isSettledUnder(master)));
    }

    /** Those that a client would find. */
    Set<Integer> keys() {
        return masters().stream()
                .flatMap(master -> master.redis.keysIn(master.redis.cluster.myself.slots::get).stream())
                .collect(Collectors.toSet());
    }
}
