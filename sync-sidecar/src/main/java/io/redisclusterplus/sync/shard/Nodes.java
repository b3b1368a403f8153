package io.redisclusterplus.sync.shard;

import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.sync.redis.Redis;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.ShardState;
import io.redisclusterplus.wire.Slots;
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
public record Nodes(List<Line> lines) {
    private static final Pattern OPEN = Pattern.compile("\\[(\\d+)-[<>]-\\w+]");

    /**
     * One node.
     *
     * @param busAddress as {@code ip:port@bus}
     * @param open the slots that it is importing or migrating
     */
    public record Line(
            String id,
            String busAddress,
            Set<String> flags,
            @Nullable String masterId,
            long epoch,
            boolean connected,
            Slots slots,
            Slots open) {
        public boolean isAt(Address address) {
            return busAddress.startsWith(address.host() + ":" + address.port() + "@");
        }

        Address address() {
            String client = busAddress.substring(0, busAddress.indexOf('@'));
            int colon = client.lastIndexOf(':');
            return new Address(client.substring(0, colon), Integer.parseInt(client.substring(colon + 1)));
        }

        boolean failing() {
            return !Collections.disjoint(flags, Set.of("fail", "fail?", "noaddr"));
        }

        String asConfig(boolean myself) {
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

    public static Nodes of(Redis redis) throws IOException {
        return parse(redis.text("CLUSTER", "NODES"));
    }

    static Nodes parse(String text) throws IOException {
        try {
            Nodes nodes = new Nodes(text.lines()
                    .filter(line -> !line.isBlank() && !line.startsWith("vars "))
                    .map(Nodes::line)
                    .toList());
            nodes.myself();
            return nodes;
        } catch (RuntimeException e) {
            throw new IOException("the list of the cluster's nodes is damaged", e);
        }
    }

    private static Line line(String text) {
        List<String> words = List.of(text.strip().split(" +", -1));
        List<String> slots = words.subList(8, words.size());
        return new Line(
                words.get(0),
                words.get(1).replaceAll(",.*", ""),
                Set.copyOf(List.of(words.get(2).split(",", -1))),
                words.get(3).equals("-") ? null : words.get(3),
                Long.parseLong(words.get(6)),
                words.get(7).equals("connected"),
                Slots.NONE.plus(new Slots(
                        slots.stream().filter(word -> !word.startsWith("[")).collect(Collectors.joining(",")))),
                Slots.of(OPEN.matcher(text).results().mapToInt(open -> Integer.parseInt(open.group(1)))));
    }

    public Line myself() {
        return lines.stream()
                .filter(line -> line.flags().contains("myself"))
                .findFirst()
                .orElseThrow();
    }

    public Optional<Line> node(@Nullable String id) {
        return lines.stream().filter(line -> line.id().equals(id)).findFirst();
    }

    /** The master of this node's shard, which may be itself. */
    public Optional<Line> master() {
        return myself().masterId() == null ? Optional.of(myself()) : node(myself().masterId());
    }

    long newestEpoch() {
        return lines.stream().mapToLong(Line::epoch).max().orElse(0);
    }

    public ShardState.Node describe(long linkDownSeconds) {
        Line own = myself();
        Map<String, Slots> owners = lines.stream()
                .filter(line -> own.masterId() == null && !line.slots().isEmpty())
                .collect(Collectors.toMap(Line::id, Line::slots));
        int known = (int) lines.stream()
                .filter(line ->
                        line.connected() && !line.failing() && !line.flags().contains("handshake"))
                .count();
        return new ShardState.Node(own.id(), own.masterId(), own.epoch(), owners, known, own.open(), linkDownSeconds);
    }
}
