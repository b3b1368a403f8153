package io.redisclusterplus.proxy.topology;

import io.redisclusterplus.wire.Address;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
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
 * @param claim null unless it is part of a Redis Cluster
 */
record Observation(
        Member member,
        long at,
        boolean master,
        String history,
        String formerHistory,
        long offset,
        boolean linked,
        boolean starved,
        List<Address> peers,
        @Nullable Claim claim) {
    private static final Pattern REPLICA = Pattern.compile("(?m)^slave\\d+:ip=([^,]+),port=([1-9]\\d*),state=online");

    static Observation of(Member member, long at, String info, @Nullable Claim claim) {
        boolean master = field(info, "role").equals("master");
        boolean linked = field(info, "master_link_status").equals("up");
        String offset = field(info, master ? "master_repl_offset" : "slave_repl_offset");
        List<Address> peers = new ArrayList<>();
        if (claim != null) {
            peers.addAll(claim.peers());
        } else {
            REPLICA.matcher(info).results().forEach(line -> peers.add(peer(member, line.group(1), line.group(2))));
            if (linked) {
                peers.add(peer(member, field(info, "master_host"), field(info, "master_port")));
            }
        }
        return new Observation(
                member,
                at,
                master,
                field(info, "master_replid"),
                field(info, "master_replid2"),
                offset.matches("\\d{1,18}") ? Long.parseLong(offset) : 0,
                linked,
                field(info, "min_slaves_good_slaves").equals("0"),
                peers,
                claim);
    }

    /** A field of INFO, or "". */
    static String field(String info, String name) {
        int at = info.indexOf("\n" + name + ":");
        return at < 0 ? "" : info.substring(at + name.length() + 2, info.indexOf('\r', at));
    }

    /** When a server on another host says "localhost", or gives no host, it means its own. */
    static Address peer(Member witness, String host, String port) {
        String own = witness.address().host();
        boolean local = host.isEmpty() || (isLoopback(host) && !isLoopback(own));
        return new Address(local ? own : host, Integer.parseInt(port));
    }

    private static boolean isLoopback(String host) {
        return host.startsWith("127.")
                || Set.of("localhost", "::1", "0:0:0:0:0:0:0:1").contains(host);
    }
}
