package io.redisclusterplus.redis;

import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.ShardState;
import io.redisclusterplus.wire.Slots;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One node's view of the cluster, as {@code CLUSTER NODES} and nodes.conf give it. */
public record ClusterNodes(List<Node> nodes) {
    private static final Pattern OPEN = Pattern.compile("\\[(\\d+)-[<>]-\\w+]");

    /**
     * One node.
     *
     * @param busAddress as {@code ip:port@bus}; the address is empty until a peer has told the node its own
     * @param hostname the name that it announces, or ""
     * @param open the slots that it is importing or migrating
     */
    @RecordBuilder
    public record Node(
            String id,
            String busAddress,
            String hostname,
            Set<String> flags,
            @Nullable String masterId,
            long epoch,
            boolean connected,
            Slots slots,
            Slots open) {
        public boolean isAt(Address address) {
            return busAddress.startsWith(address.host() + ":" + address.port() + "@");
        }

        public Address address() {
            String client = busAddress.substring(0, busAddress.indexOf('@'));
            int colon = client.lastIndexOf(':');
            return new Address(client.substring(0, colon), Integer.parseInt(client.substring(colon + 1)));
        }

        public boolean failing() {
            return !Collections.disjoint(flags, Set.of("fail", "fail?", "noaddr"));
        }

        public String asConfig(boolean myself) {
            return String.join(
                                    " ",
                                    id,
                                    busAddress,
                                    (myself ? "myself," : "") + (masterId == null ? "master" : "slave"),
                                    requireNonNullElse(masterId, "-"),
                                    "0 0",
                                    Long.toString(epoch),
                                    "connected",
                                    slots.text().replace(',', ' '))
                            .strip()
                    + "\n";
        }
    }

    public static ClusterNodes of(RedisCommands redis) throws IOException {
        return parse(redis.text("CLUSTER", "NODES"));
    }

    public static ClusterNodes parse(String text) throws IOException {
        try {
            ClusterNodes parsed = new ClusterNodes(text.lines()
                    .filter(line -> !line.isBlank() && !line.startsWith("vars "))
                    .map(ClusterNodes::line)
                    .toList());
            parsed.myself();
            return parsed;
        } catch (RuntimeException e) {
            throw new IOException("the list of the cluster's nodes is damaged", e);
        }
    }

    private static Node line(String text) {
        List<String> words = List.of(text.strip().split(" +", -1));
        List<String> slots = words.subList(8, words.size());
        String[] endpoint = words.get(1).split(",", -1);
        return NodeBuilder.builder()
                .id(words.get(0))
                .busAddress(endpoint[0])
                .hostname(endpoint.length > 1 ? endpoint[1] : "")
                .flags(Set.copyOf(List.of(words.get(2).split(",", -1))))
                .epoch(Long.parseLong(words.get(6)))
                .connected(words.get(7).equals("connected"))
                .slots(Slots.NONE.plus(new Slots(
                        slots.stream().filter(word -> !word.startsWith("[")).collect(Collectors.joining(",")))))
                .open(Slots.of(OPEN.matcher(text).results().mapToInt(open -> Integer.parseInt(open.group(1)))))
                .masterId(words.get(3).equals("-") ? null : words.get(3))
                .build();
    }

    public Node myself() {
        return nodes.stream()
                .filter(line -> line.flags().contains("myself"))
                .findFirst()
                .orElseThrow();
    }

    public Optional<Node> node(@Nullable String id) {
        return nodes.stream().filter(line -> line.id().equals(id)).findFirst();
    }

    /** The master of this node's shard, which may be itself. */
    public Optional<Node> master() {
        return myself().masterId() == null ? Optional.of(myself()) : node(myself().masterId());
    }

    public long newestEpoch() {
        return nodes.stream().mapToLong(Node::epoch).max().orElse(0);
    }

    public ShardState.Node describe(long linkDownSeconds) {
        Node own = myself();
        Map<String, Slots> owners = nodes.stream()
                .filter(line -> own.masterId() == null && !line.slots().isEmpty())
                .collect(Collectors.toMap(Node::id, Node::slots));
        int known = (int) nodes.stream()
                .filter(line ->
                        line.connected() && !line.failing() && !line.flags().contains("handshake"))
                .count();
        return new ShardState.Node(own.id(), own.masterId(), own.epoch(), owners, known, own.open(), linkDownSeconds);
    }
}
