package io.redisclusterplus.proxy.topology;

import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.wire.Address;
import java.util.ArrayList;
import java.util.BitSet;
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
    private static final Pattern ENDPOINT = Pattern.compile("(.*):(\\d+)@\\d+(?:,([^,]*).*)?");

    static Claim parse(Member witness, String nodes) {
        long epoch = 0;
        BitSet slots = new BitSet();
        List<String> names = new ArrayList<>();
        List<Address> peers = new ArrayList<>();
        for (String line : nodes.lines().toList()) {
            String[] fields = line.split(" ", -1);
            Matcher endpoint = ENDPOINT.matcher(fields[1]);
            if (!endpoint.matches() || fields[2].contains("noaddr") || fields[2].contains("handshake")) {
                continue;
            }
            if (fields[2].contains("myself")) {
                epoch = Long.parseLong(fields[6]);
                names.add(endpoint.group(1) + ":" + endpoint.group(2));
                names.add(requireNonNullElse(endpoint.group(3), "") + ":" + endpoint.group(2));
                Stream.of(fields)
                        .skip(8)
                        .filter(range -> !range.startsWith("["))
                        .forEach(range -> add(range, slots));
            } else {
                peers.add(Observation.peer(witness, endpoint.group(1), endpoint.group(2)));
            }
        }
        names.removeIf(name -> name.lastIndexOf(':') == 0);
        return new Claim(epoch, slots, names, peers);
    }

    private static void add(String range, BitSet slots) {
        String[] ends = range.split("-", 2);
        slots.set(Integer.parseInt(ends[0]), Integer.parseInt(ends[ends.length - 1]) + 1);
    }
}
