package io.redisclusterplus.proxy.topology;

import io.redisclusterplus.redis.ClusterNodes;
import io.redisclusterplus.wire.Address;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;

/**
 * What a node of a Redis Cluster says in CLUSTER NODES. Only the slots on its own line are believed.
 *
 * @param epoch of two claims to a slot, the one with the higher epoch holds
 * @param names what redirections may call it
 */
record SlotClaim(long epoch, BitSet slots, List<String> names, List<Address> peers) {
    static SlotClaim of(RedisInstance witness, ClusterNodes cluster) {
        ClusterNodes.Node own = cluster.myself();
        BitSet slots = new BitSet();
        own.slots().stream().forEach(slots::set);
        List<String> names = Stream.of(own.address().host(), own.hostname())
                .filter(host -> !host.isEmpty())
                .map(host -> host + ":" + own.address().port())
                .toList();
        List<Address> peers = cluster.nodes().stream()
                .filter(node -> !node.equals(own)
                        && !node.flags().contains("noaddr")
                        && !node.flags().contains("handshake"))
                .map(node -> Observation.peer(witness, node.address()))
                .toList();
        return new SlotClaim(own.epoch(), slots, names, peers);
    }
}
