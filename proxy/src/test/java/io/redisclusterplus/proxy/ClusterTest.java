package io.redisclusterplus.proxy;

import static io.redisclusterplus.testkit.RedisCluster.id;
import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.proxy.server.ProxyServer;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.RedisCluster;
import io.redisclusterplus.testkit.RedisServer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import redis.clients.jedis.Jedis;

class ClusterTest extends ProxyTest {
    private static void beginMove(int slot, RedisServer from, RedisServer to) {
        assertThat(direct(to, "CLUSTER SETSLOT " + slot + " IMPORTING " + id(from)))
                .isEqualTo(Client.OK);
        assertThat(direct(from, "CLUSTER SETSLOT " + slot + " MIGRATING " + id(to)))
                .isEqualTo(Client.OK);
    }

    private static void moveKey(String key, RedisServer from, RedisServer to) {
        assertThat(direct(from, "MIGRATE 127.0.0.1 " + to.port() + " " + key + " 0 60000"))
                .isEqualTo(Client.OK);
    }

    @Test
    void commandsWithoutKeysReachEveryShard() {
        List<RedisServer> cluster = cluster(3).nodes();
        Client client = client(proxy(cluster.getLast()));
        List<String> keys = IntStream.range(0, 300).mapToObj(i -> "k" + i).toList();
        client.ask("MSET " + String.join(" 1 ", keys) + " 1");

        assertThat(cluster).allMatch(node -> node.ask(Jedis::dbSize) > 50);
        assertThat(client.ask("DBSIZE")).isEqualTo(":300\r\n");
        assertThat(Client.strings(client.ask("KEYS *"))).containsExactlyInAnyOrderElementsOf(keys);
        List<String> scanned = new ArrayList<>(List.of("0"));
        do {
            scanned.addAll(0, Client.strings(client.ask("SCAN " + scanned.removeFirst())));
        } while (!scanned.getFirst().equals("0"));
        assertThat(scanned.subList(1, scanned.size())).containsExactlyInAnyOrderElementsOf(keys);

        String digest = Client.strings(client.ask("SCRIPT LOAD return(1)")).getFirst();
        assertThat(cluster).allMatch(node -> node.ask(jedis -> jedis.scriptExists(digest)));
        client.call("FUNCTION", "LOAD", "#!lua name=l\nredis.register_function('f', function(k) return k[1] end)");
        assertThat(keys.subList(0, 20))
                .allMatch(key -> client.ask("FCALL f 1 " + key).equals(Client.bulk(key)));
        assertThat(client.pipeline("FLUSHALL", "SET only 1", "RANDOMKEY", "DBSIZE"))
                .endsWith(Client.bulk("only"), ":1\r\n");
        assertThat(client.ask("INFO")).contains("cluster_enabled:0");
        assertThat(client.ask("CLUSTER SLOTS")).startsWith("-ERR rcp-proxy does not support CLUSTER SLOTS");
        assertThat(client.pipeline("MULTI", "SET a 1", "SET b 1", "EXEC", "MSETNX a 1 b 1", "EXISTS a b"))
                .extracting(reply -> reply.split("[ \r]")[0])
                .containsExactly("+OK", "+QUEUED", "-CROSSSLOT", "-EXECABORT", "-CROSSSLOT", ":0");
    }

    /** The tag {b} is slot 3300, which the first of two masters has. */
    @Test
    void nobodySeesASlotMoveToANewShard() {
        RedisCluster cluster = cluster(2);
        RedisServer from = cluster.node(0);
        RedisServer replica = cluster.addReplicaOf(from);
        ProxyServer proxy = uncached(from);
        RedisServer to = cluster.addNode();
        Client reader = client(proxy);
        Client pair = client(proxy);
        Client subscriber = client(proxy);
        subscriber.ask("SSUBSCRIBE {b}news");
        reader.ask("MSET {b}fixed v {b}x 0 {b}y 0");
        readUntilEachHasServed(reader, "{b}fixed", List.of(replica));
        try (Load load = new Load()
                .counting(client(proxy), "{b}a")
                .transacting(client(proxy), "{b}c")
                .scripting(client(proxy), "{b}d")
                .add(step -> assertThat(reader.ask("GET {b}fixed")).isEqualTo(Client.bulk("v")))
                .add(step -> assertThat(pair.pipeline("MSET {b}x 0 {b}y " + step, "INCR {b}x", "MGET {b}x {b}y"))
                        .containsExactly(Client.OK, ":1\r\n", Client.array("1", "" + step)))) {
            load.awaitProgress();
            beginMove(3300, from, to);
            Stream.of("{b}fixed", "{b}a", "{b}c", "{b}d").forEach(key -> moveKey(key, from, to));
            load.awaitProgress();
            moveKey("{b}x", from, to);
            Eventually.holds("TRYAGAIN", () -> !from.info("errorstat_TRYAGAIN").isEmpty());
            moveKey("{b}y", from, to);
            load.awaitProgress();
            Stream.of(to, from).forEach(node -> direct(node, "CLUSTER SETSLOT 3300 NODE " + id(to)));
            load.awaitProgress();
        }

        assertThat(from.info("errorstat_ASK")).isNotEmpty();
        Eventually.holds(
                "the subscription", () -> reader.ask("SPUBLISH {b}news hi").equals(":1\r\n"));
        assertThat(subscriber.read()).isEqualTo(Client.array("smessage", "{b}news", "hi"));
        assertThat(reader.ask("DBSIZE")).isEqualTo(":6\r\n");
    }

    @Test
    void nobodySeesAShardSwitchOverAndACrashedMasterIsReplaced() {
        RedisCluster cluster = cluster(2);
        RedisServer first = cluster.node(0);
        RedisServer second = cluster.addReplicaOf(first);
        ProxyServer proxy = proxy(cluster.node(1));
        try (Load load = new Load().counting(client(proxy), "{b}a").transacting(client(proxy), "{b}c")) {
            load.awaitProgress();
            direct(second, "CLUSTER FAILOVER");
            first.awaitCaughtUpWith(second);
            load.awaitProgress();
        }
        Client client = client(proxy);
        assertThat(client.pipeline("SET {b}k v", "WAIT 1 0")).endsWith(":1\r\n");

        second.kill();
        direct(first, "CLUSTER FAILOVER TAKEOVER");

        assertThat(client.pipeline("GET {b}k", "SET {b}k w")).containsExactly(Client.bulk("v"), Client.OK);
    }
}
