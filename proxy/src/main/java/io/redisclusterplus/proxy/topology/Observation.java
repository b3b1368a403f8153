package io.redisclusterplus.proxy.topology;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.wire.Address;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a server said of itself.
 *
 * @param at a time before it was asked
 * @param history its replication id
 * @param formerHistory the replication id that it continues
 * @param linked it is a replica whose link to its master is up
 * @param starved it is a master that needs replicas to write, and has none
 * @param peers the other servers that it named
 * @param ownership null unless it is part of a Redis Cluster
 */
@RecordBuilder
record Observation(
        RedisInstance instance,
        long at,
        boolean master,
        String history,
        String formerHistory,
        long offset,
        boolean linked,
        boolean starved,
        List<Address> peers,
        @Nullable SlotClaim ownership) {
    static Observation of(RedisInstance instance, long at, Info info, @Nullable SlotClaim ownership) {
        List<Address> peers = ownership != null
                ? ownership.peers()
                : Stream.concat(
                                info.onlineReplicas().stream(),
                                info.linkUp() ? Stream.of(info.masterAddress()) : Stream.empty())
                        .map(named -> peer(instance, named))
                        .toList();
        return ObservationBuilder.builder()
                .instance(instance)
                .at(at)
                .master(info.isMaster())
                .history(info.replicationId())
                .formerHistory(info.text("master_replid2"))
                .offset(info.offset())
                .linked(info.linkUp())
                .starved(info.text("min_slaves_good_slaves").equals("0"))
                .peers(peers)
                .ownership(ownership)
                .build();
    }

    /** When a server on another host says "localhost", or gives no host, it means its own. */
    static Address peer(RedisInstance witness, Address named) {
        String own = witness.address().host();
        boolean local = named.host().isEmpty() || (isLoopback(named.host()) && !isLoopback(own));
        return local ? new Address(own, named.port()) : named;
    }

    private static boolean isLoopback(String host) {
        return host.startsWith("127.")
                || Set.of("localhost", "::1", "0:0:0:0:0:0:0:1").contains(host);
    }
}
