package io.redisclusterplus.simulation;

import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.redis.ClusterNodes;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.PodContract;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * One node of Redis Cluster 7.4, as the bus sees it: whom it knows, who has which slot, and its elections. A ping and
 * its pong take no time. It runs with {@code cluster-allow-replica-migration no} and without full coverage.
 */
final class ClusterNodeModel {
    private static final int NODE_TIMEOUT = 5000;
    private static final int MANUAL_FAILOVER_TIME = 5000;
    private static final int WRITABLE_DELAY = 2000;
    private static final int FORGET_FOR = 60_000;

    final RedisModel redis;
    final Node myself;
    /** With itself. */
    final Map<String, Node> nodes = new LinkedHashMap<>();

    final BitSet importing = new BitSet();
    final BitSet migrating = new BitSet();
    long writesHeldUntil;

    private final World world;
    private final Map<String, Long> forgottenUntil = new HashMap<>();
    private long writableAt;
    private long standAt = -1;
    private long manualUntil;
    private long currentEpoch;

    /** What one node believes of another. */
    static final class Node {
        final String id;
        final BitSet slots = new BitSet();
        String host;
        String masterId;
        long epoch;
        long heardAt;
        boolean connected;
        boolean failed;
        boolean lostItsAddress;

        Node(String id, String host, long heardAt) {
            this.id = id;
            this.host = host;
            this.heardAt = heardAt;
        }
    }

    /** From nodes.conf, or with null as a new node. */
    ClusterNodeModel(World world, RedisModel redis, ClusterNodes saved) {
        this.world = world;
        this.redis = redis;
        myself = know(saved == null ? world.newId() : saved.myself().id(), redis.host.address);
        myself.connected = true;
        writableAt = world.now() + WRITABLE_DELAY;
        for (ClusterNodes.Node line : saved == null ? List.<ClusterNodes.Node>of() : saved.nodes()) {
            Node node = know(line.id(), line.address().host());
            node.masterId = line.masterId();
            node.epoch = line.epoch();
            line.slots().stream().forEach(node.slots::set);
            currentEpoch = Math.max(currentEpoch, line.epoch());
        }
    }

    private Node know(String id, String host) {
        return nodes.computeIfAbsent(id, any -> new Node(id, host, world.now()));
    }

    private Optional<ClusterNodeModel> at(String host) {
        return Optional.<Host>ofNullable(world.pod(host))
                .filter(other -> world.reaches(redis.host, other) && other.redis.awake())
                .map(other -> other.redis.cluster);
    }

    private Optional<ClusterNodeModel> reach(Node node) {
        return at(node.host).filter(other -> other.myself.id.equals(node.id));
    }

    void meet(String host) {
        at(host).ifPresent(other -> {
            other.hear(this, other.know(myself.id, myself.host));
            hear(other, know(other.myself.id, host));
        });
    }

    void forget(String id) {
        nodes.remove(id);
        forgottenUntil.put(id, world.now() + FORGET_FOR);
    }

    void tick() {
        for (Node node : List.copyOf(nodes.values())) {
            if (node != myself) {
                ping(node);
            }
        }
        if (!reachesMajority()) {
            writableAt = world.now() + NODE_TIMEOUT;
        }
        Node master = nodes.get(myself.masterId);
        if (master != null) {
            redis.follow(new Address(master.host, PodContract.REDIS_PORT));
            stand(master);
        }
    }

    private void ping(Node node) {
        Optional<ClusterNodeModel> other = reach(node);
        if (other.isPresent()) {
            hear(other.get(), node);
            Optional.ofNullable(other.get().nodes.get(myself.id))
                    .ifPresent(me -> other.get().hear(this, me));
            return;
        }
        node.lostItsAddress |= at(node.host).isPresent();
        node.connected &= !node.lostItsAddress && world.now() - node.heardAt < NODE_TIMEOUT / 2;
        node.failed |= suspects(node)
                && mostMasters(voter -> voter.nodes.get(node.id) instanceof Node theirs && voter.suspects(theirs));
    }

    private boolean suspects(Node node) {
        return node != myself && world.now() - node.heardAt > NODE_TIMEOUT;
    }

    private List<Node> masters() {
        return nodes.values().stream().filter(node -> !node.slots.isEmpty()).toList();
    }

    private boolean mostMasters(Predicate<ClusterNodeModel> agrees) {
        return masters().stream()
                        .flatMap(master -> reach(master).stream())
                        .filter(agrees)
                        .count()
                > masters().size() / 2;
    }

    private boolean reachesMajority() {
        return masters().stream().filter(master -> !suspects(master)).count()
                > masters().size() / 2;
    }

    boolean stateOk() {
        return reachesMajority() && (myself.masterId != null || world.now() >= writableAt);
    }

    private void hear(ClusterNodeModel sender, Node node) {
        if (node == myself) {
            return;
        }
        Node said = sender.myself;
        node.host = said.host;
        node.heardAt = world.now();
        node.connected = true;
        node.failed = false;
        node.lostItsAddress = false;
        node.masterId = said.masterId;
        node.epoch = said.epoch;
        currentEpoch = Math.max(currentEpoch, sender.currentEpoch);
        if (said.masterId != null) {
            node.slots.clear();
        } else if (!said.slots.equals(node.slots)) {
            takeClaim(node, said.slots);
        }
        // Redis settles this by the nodes' random ids.
        if (said.masterId == null
                && myself.masterId == null
                && said.epoch == myself.epoch
                && myself.host.compareTo(said.host) < 0) {
            myself.epoch = ++currentEpoch;
        }
        for (Node third : sender.nodes.values()) {
            if (third.connected
                    && !nodes.containsKey(third.id)
                    && forgottenUntil.getOrDefault(third.id, 0L) <= world.now()) {
                know(third.id, third.host);
            }
        }
    }

    /** A slot goes to the claim with the later epoch. Whoever loses a shard's slots to one heir follows it. */
    private void takeClaim(Node claimant, BitSet claimed) {
        BitSet won = (BitSet) claimed.clone();
        won.andNot(importing);
        won.andNot(claimant.slots);
        nodes.values().stream().filter(node -> node.epoch >= claimant.epoch).forEach(node -> won.andNot(node.slots));
        Node ours = nodes.getOrDefault(myself.masterId, myself);
        boolean inherits = !won.isEmpty() && won.equals(ours.slots) && won.equals(claimed);
        if (!inherits && myself.slots.intersects(won)) {
            redis.keysIn(slot -> won.get(slot) && myself.slots.get(slot)).forEach(redis::delete);
        }
        give(won, claimant);
        if (inherits) {
            replicate(claimant);
        }
    }

    void give(BitSet slots, Node owner) {
        nodes.values().forEach(node -> node.slots.andNot(slots));
        owner.slots.or(slots);
    }

    void bumpEpoch() {
        if (myself.epoch == 0 || myself.epoch < currentEpoch) {
            myself.epoch = ++currentEpoch;
        }
    }

    void replicate(Node master) {
        myself.masterId = master.id;
        importing.clear();
        migrating.clear();
        writesHeldUntil = 0;
        manualUntil = 0;
        redis.follow(new Address(master.host, PodContract.REDIS_PORT));
    }

    /** The master holds its writes for twice as long as the replica tries. */
    void beginManualFailover() {
        manualUntil = world.now() + MANUAL_FAILOVER_TIME;
        reach(nodes.get(myself.masterId))
                .filter(master -> master.knowsAsReplica(myself))
                .ifPresent(master -> master.writesHeldUntil = manualUntil + MANUAL_FAILOVER_TIME);
    }

    private boolean knowsAsReplica(Node replica) {
        return nodes.get(replica.id) instanceof Node known && replica.masterId.equals(known.masterId);
    }

    private boolean mayReplace(Node master) {
        return master.failed && redis.config.get("cluster-replica-no-failover").equals("no");
    }

    private void stand(Node master) {
        boolean manual = world.now() < manualUntil
                && reach(master)
                        .filter(it -> world.now() < it.writesHeldUntil && it.redis.offset == redis.offset)
                        .isPresent();
        if (master.slots.isEmpty() || !(manual || mayReplace(master))) {
            standAt = -1;
        } else if (standAt < 0) {
            long rank = nodes.values().stream()
                    .filter(node -> master.id.equals(node.masterId))
                    .flatMap(node -> reach(node).stream())
                    .filter(other -> other.redis.offset > redis.offset)
                    .count();
            standAt = world.now() + (manual ? 0 : 500 + world.random.nextInt(500) + rank * 1000);
        } else if (world.now() >= standAt) {
            standAt = world.now() + 4 * NODE_TIMEOUT;
            if (mostMasters(voter -> voter.knowsAsReplica(myself)
                    && voter.nodes.get(master.id) instanceof Node theirs
                    && theirs.slots.intersects(master.slots)
                    && (manual || theirs.failed))) {
                takeOver();
            }
        }
    }

    /** It tells the others at once. */
    void takeOver() {
        give((BitSet) nodes.get(myself.masterId).slots.clone(), myself);
        myself.masterId = null;
        myself.epoch = ++currentEpoch;
        standAt = -1;
        redis.becomeMaster();
        tick();
    }

    /** As CLUSTER NODES and nodes.conf have it. */
    String describe() {
        return nodes.values().stream().map(this::line).collect(Collectors.joining());
    }

    private String line(Node node) {
        String flags = (node == myself ? "myself," : "")
                + (node.masterId == null ? "master" : "slave")
                + (node.failed ? ",fail" : suspects(node) ? ",fail?" : "")
                + (node.lostItsAddress ? ",noaddr" : "");
        StringBuilder line = new StringBuilder(String.join(
                " ",
                node.id,
                node.host + ":6379@16379",
                flags,
                requireNonNullElse(node.masterId, "-"),
                "0 0 " + node.epoch,
                node.connected ? "connected" : "disconnected"));
        for (int first = node.slots.nextSetBit(0);
                first >= 0;
                first = node.slots.nextSetBit(node.slots.nextClearBit(first))) {
            line.append(' ').append(first).append('-').append(node.slots.nextClearBit(first) - 1);
        }
        if (node == myself) {
            importing.stream().forEach(slot -> line.append(" [").append(slot).append("-<-source]"));
            migrating.stream().forEach(slot -> line.append(" [").append(slot).append("->-target]"));
        }
        return line.append('\n').toString();
    }
}
