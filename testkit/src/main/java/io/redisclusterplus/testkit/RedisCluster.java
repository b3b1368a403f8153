package io.redisclusterplus.testkit;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.Protocol;

/**
 * A Redis Cluster of real processes. Each change returns only when every node knows of it: a master refuses its vote to
 * a replica that it still takes for a master, and Redis then holds no election for a minute.
 */
public final class RedisCluster implements AutoCloseable {
    private static final int SLOTS = 16_384;

    private final List<RedisServer> nodes = new ArrayList<>();
    private final List<String> settings;

    /** Masters with equal shares of the slots. */
    public RedisCluster(int masters, String... settings) {
        this.settings = List.of(settings);
        for (int i = 0; i < masters; i++) {
            RedisServer node = start();
            tell(node, "SET-CONFIG-EPOCH " + (i + 1));
            tell(node, "ADDSLOTSRANGE " + SLOTS * i / masters + " " + (SLOTS * (i + 1) / masters - 1));
        }
        agree();
    }

    public static String id(RedisServer node) {
        return node.ask(Jedis::clusterMyId);
    }

    /** In the order in which they were added. */
    public RedisServer node(int index) {
        return nodes.get(index);
    }

    public List<RedisServer> nodes() {
        return List.copyOf(nodes);
    }

    /** A master with no slots. */
    public RedisServer addNode() {
        RedisServer node = start();
        agree();
        return node;
    }

    public RedisServer addReplicaOf(RedisServer master) {
        RedisServer replica = addNode();
        tell(replica, "REPLICATE " + id(master));
        agree();
        replica.awaitCaughtUpWith(master);
        return replica;
    }

    private RedisServer start() {
        String own = "--cluster-enabled yes --repl-diskless-sync-delay 0 --cluster-port " + Ports.free();
        nodes.add(RedisServer.start(
                Stream.concat(Stream.of(own.split(" ")), settings.stream()).toArray(String[]::new)));
        return nodes.getLast();
    }

    /** A greeting carries the sender's role, which gossip would take seconds to spread. */
    private void agree() {
        for (RedisServer other : nodes) {
            String meet = "MEET 127.0.0.1 " + other.port() + " " + other.setting("cluster-port");
            nodes.stream().filter(node -> !node.equals(other)).forEach(node -> tell(node, meet));
        }
        Eventually.holds(
                "the nodes to agree",
                () -> nodes.stream().map(RedisCluster::view).distinct().count() == 1
                        && nodes.stream()
                                .allMatch(node -> node.ask(Jedis::clusterInfo).contains("cluster_state:ok")));
    }

    /** Each node's id, master, link and slots. */
    private static List<String> view(RedisServer node) {
        return node.ask(Jedis::clusterNodes)
                .lines()
                .map(line -> line.replaceFirst(" \\S+ \\S+ (\\S+) \\d+ \\d+ \\d+", " $1"))
                .sorted()
                .toList();
    }

    private static void tell(RedisServer node, String words) {
        node.run(jedis -> jedis.sendCommand(Protocol.Command.CLUSTER, words.split(" ")));
    }

    @Override
    public void close() {
        nodes.forEach(RedisServer::close);
    }
}
