package io.redisclusterplus.proxy.topology;

import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.wire.Address;
import java.util.ArrayList;
import java.util.BitSet;
import io.redisclusterplus.redis.ClusterNodes;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * What a node of a Redis Cluster says in CLUSTER NODES. Only the slots on its own line are believed.
 *
 * @param epoch of two claims to a slot, the one with the higher epoch holds
 * @param names what redirections may call it
 */
record Claim(long epoch, BitSet slots, List<String> names, List<Address> peers) {
    static Claim of(Member witness, ClusterNodes cluster) {
    ClusterNodes.Node own = cluster.myself();
    BitSet slots = new BitSet();
    own.slots().stream().forEach(slots::set);
    List<String> names = Stream.of(own.address().host(), own.hostname()).filter(host -> !host.isEmpty()).map(host -> host + ":" + own.address().port()).toList();
    List<Address> peers = cluster.nodes().stream()
            .filter(node -> !node.equals(own) && !node.flags().contains("noaddr") && !node.flags().contains("handshake"))
            .map(node -> Observation.peer(witness, node.address()))
            .toList();
    return new Claim(own.epoch(), slots, names, peers);
}
}
