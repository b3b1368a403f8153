package io.redisclusterplus.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.proxy.server.ProxyServer;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.RedisCluster;
import io.redisclusterplus.testkit.RedisServer;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** On a cluster, nothing depends on the first shard. */
class EveryShardTest extends ProxyTest {
    @ParameterizedTest
    @ValueSource(strings = {"SUBSCRIBE __keyevent@0__:set", "PSUBSCRIBE __keyspace@*__:*", "PSUBSCRIBE *"})
    void keyspaceEventsComeFromEveryShardAndMessagesOnce(String subscription) {
        boolean byKey = !subscription.contains("keyevent");
        ProxyServer proxy = proxy(own(new RedisCluster(3, "--notify-keyspace-events", byKey ? "K$" : "E$"))
                .node(0));
        Client listener = client(proxy);
        Client writer = client(proxy);
        listener.ask(subscription);

        IntStream.range(0, 30).forEach(i -> writer.pipeline("SET e" + i + " 1", "PUBLISH news " + i));

        List<String> heard = listener.read(subscription.endsWith(" *") ? 60 : 30);
        assertThat(heard)
                .doesNotHaveDuplicates()
                .filteredOn(message -> message.contains("@0__"))
                .hasSize(30);
        assertThat(listener.ask(subscription.replace("SUB", "UNSUB"))).endsWith(":0\r\n");
        Eventually.holds(
                "every shard to forget it",
                () -> writer.pipeline("PUBSUB CHANNELS", "PUBSUB NUMPAT").equals(List.of("*0\r\n", ":0\r\n")));
    }

    @Test
    void infoAndPubsubCoverEveryShard() {
        List<RedisServer> nodes = cluster(3).nodes();
        Client client = client(proxy(nodes.getFirst()));
        IntStream.range(0, 90).forEach(i -> client.ask("SET k" + i + " v"));
        nodes.forEach(
                node -> client(node).send("SUBSCRIBE all own" + node.port()).read(2));
        client(nodes.getLast()).ask("SSUBSCRIBE a");

        assertThat(client.ask("INFO everything"))
                .contains("db0:keys=90,", "cmdstat_set:calls=90,", "_mode:standalone")
                .containsOnlyOnce("run_id:")
                .containsPattern("used_memory_human:\\d+\\.\\d\\dM");
        assertThat(Client.strings(client.ask("PUBSUB CHANNELS"))).hasSize(4);
        assertThat(client.pipeline("PUBSUB NUMSUB all", "PUBSUB SHARDNUMSUB a", "PUBSUB SHARDCHANNELS"))
                .containsExactly("*2\r\n$3\r\nall\r\n:3\r\n", "*2\r\n$1\r\na\r\n:1\r\n", Client.array("a"));
    }

    /** Of two shards, the first has the key b and the second has a. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aNewConnectionWorksWhileTheFirstShardIsDownOrFrozen(boolean frozen) {
        RedisCluster cluster = own(new RedisCluster(2, "--cluster-require-full-coverage", "no"));
        ProxyServer proxy = proxy(cluster.node(0), "--backend-timeout=600");
        Client subscriber = client(proxy);
        subscriber.pipeline("SET a 1", "SUBSCRIBE news");

        if (frozen) {
            cluster.node(0).freeze();
        } else {
            cluster.node(0).kill();
        }

        Client client = client(proxy);
        assertThat(client.pipeline("HELLO 2", "SELECT 0", "PING", "INFO", "TIME", "MULTI", "GET a", "EXEC"))
                .noneMatch(reply -> reply.startsWith("-"))
                .endsWith("*1\r\n" + Client.bulk(1));
        Eventually.holds("the subscription", () -> client.ask("PUBLISH news hi").equals(":1\r\n"));
        assertThat(subscriber.read()).isEqualTo(Client.array("message", "news", "hi"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"Strong", "ReadYourWrites"})
    void aReplicaAnswersWhileItsMasterIsDown(String consistency) {
        RedisCluster cluster = own(
                new RedisCluster(2, "--cluster-require-full-coverage", "no", "--cluster-replica-no-failover", "yes"));
        RedisServer replica = cluster.addReplicaOf(cluster.node(0));
        ProxyServer proxy = uncached(cluster.node(0), "--consistency=" + consistency, "--max-lag-seconds=1");
        Client writer = client(proxy);
        writer.ask("MSET b 1 {b}2 2");
        readUntilEachHasServed(writer, "b", List.of(replica));

        cluster.node(0).kill();
        Eventually.holds("the lag limit to pass", () -> metric(proxy, "replica_lag_seconds") > 1);

        assertThat(client(proxy).pipeline("GET b", "GET {b}none", "MGET b {b}2"))
                .containsExactly(Client.bulk(1), "$-1\r\n", Client.array("1", "2"));
    }

    @Test
    void transactionsOpenNoConnectionThatTheyDoNotUse() {
        List<RedisServer> nodes = cluster(2).nodes();
        Client client = client(proxy(nodes.getFirst()));
        client.pipeline("MULTI", "PING", "EXEC");
        client.pipeline("MULTI", "SET a 0", "EXEC");
        List<Client> servers = nodes.stream().map(this::client).toList();
        LongSupplier opened = () -> servers.stream()
                .map(server -> server.ask("INFO stats").replaceFirst("(?s).*connections_received:(\\d+).*", "$1"))
                .mapToLong(Long::parseLong)
                .sum();
        Eventually.holds(
                "the control links",
                () -> servers.stream()
                        .allMatch(server -> server.ask("CLIENT LIST").contains("flags=t")));
        long before = opened.getAsLong();

        for (int i = 1; i <= 20; i++) {
            Stream.of("MULTI", i % 2 == 0 ? "PING" : "GET a", "INCR a").forEach(client::ask);
            assertThat(client.ask("EXEC")).endsWith(":" + i + "\r\n");
        }

        // A link whose DISCARD a slow shard has not answered yet is not free for the next transaction.
        assertThat(opened.getAsLong() - before).isLessThan(5);
    }

    @Test
    void withoutTheRightToMultiNothingOfATransactionRuns() {
        List<RedisServer> nodes = cluster(2).nodes();
        nodes.forEach(node -> direct(node, "ACL SETUSER app on >pw ~* +@all -multi"));
        Client client = client(proxy(nodes.getFirst()));
        client.ask("AUTH app pw");
        client.ask("MULTI");

        assertThat(client.ask("SET a 1")).startsWith("-NOPERM");
        assertThat(client.ask("EXEC")).startsWith("-EXECABORT");
        assertThat(client.ask("EXISTS a")).isEqualTo(":0\r\n");
    }
}
