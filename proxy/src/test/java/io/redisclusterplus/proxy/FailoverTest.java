package io.redisclusterplus.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.proxy.server.ProxyServer;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.Freeze;
import io.redisclusterplus.testkit.Ports;
import io.redisclusterplus.testkit.RedisServer;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FailoverTest extends ProxyTest {
    private static void awaitError(RedisServer server, String code) {
        Eventually.holds(code, () -> !server.info("errorstat_" + code).isEmpty());
    }

    @Test
    void nobodySeesAnErrorInSwitchovers() throws IOException {
        // A ping between a promotion and the old master's end would cost a full resync, after which WAIT is in doubt.
        List<RedisServer> group = group(2, "--repl-ping-replica-period", "3600", "--repl-timeout", "7200");
        ProxyServer proxy = proxy(group.getFirst(), "--threads=2");
        Client subscriber = client(proxy);
        subscriber.ask("SUBSCRIBE news");
        Client blocked = client(proxy).send("BLPOP jobs 0");
        Client waiter = client(proxy);
        Client reader = client(proxy);
        reader.ask("SET fixed v");
        try (Load load = new Load()
                .counting(client(proxy), "a")
                .counting(client(proxy), "b")
                .transacting(client(proxy), "c")
                .scripting(client(proxy), "d")
                .add(step -> assertThat(waiter.pipeline("SET w x", "WAIT 1 0").getLast())
                        .matches(":[12]\r\n"))
                .add(step -> assertThat(reader.ask("GET fixed")).isEqualTo(Client.bulk("v")))) {
            for (int i = 0; i < 3; i++) {
                load.awaitProgress();
                RedisServer restart = group.get((i + 1) % 3);
                direct(restart, "CONFIG RESETSTAT");
                switchOver(
                        group.get(i),
                        restart,
                        List.of(group.get((i + 2) % 3)),
                        () -> awaitError(restart, "NOREPLICAS"));
            }
            load.awaitProgress();
        }

        Client other = client(proxy);
        other.ask("RPUSH jobs one");
        assertThat(blocked.read()).isEqualTo(Client.array("jobs", "one"));
        Eventually.holds("the subscription", () -> other.ask("PUBLISH news hi").equals(":1\r\n"));
        assertThat(subscriber.read()).isEqualTo(Client.array("message", "news", "hi"));
        assertThat(metric(proxy, "unknown_writes")).isZero();
    }

    @Test
    void aTransactionGoesOnAtTheNewMasterUnlessItWatchedKeys() {
        List<RedisServer> group = group(1);
        ProxyServer proxy = proxy(group.getFirst());
        Client plain = client(proxy);
        Client watching = client(proxy);
        plain.pipeline("MULTI", "INCR a");
        watching.pipeline("WATCH b", "MULTI", "INCR b");

        switchOver(group.getFirst(), group.getLast(), List.of(), () -> {});

        assertThat(plain.pipeline("INCR a", "EXEC")).containsExactly("+QUEUED\r\n", "*2\r\n:1\r\n:2\r\n");
        assertThat(watching.pipeline("EXEC", "EXISTS b")).containsExactly("*-1\r\n", ":0\r\n");
    }

    @Test
    void inACrashReadsAreRetriedAndAWriteOfUnknownFateIsNeverSentTwice() {
        List<RedisServer> group = group(1);
        ProxyServer proxy = proxy(group.getFirst(), "--consistency=Master");
        Client client = client(proxy);
        Client transaction = client(proxy);
        client.pipeline("SET k v", "WAIT 1 0");
        direct(group.getFirst(), "CLIENT PAUSE 600000 WRITE");
        client.send("INCR n", "GET k");
        transaction.send("MULTI", "INCR n", "EXEC");
        awaitBlocked(group.getFirst(), 2);

        group.getFirst().kill();
        direct(group.getLast(), "REPLICAOF NO ONE");

        assertThat(client.read()).contains("may or may not have been run");
        assertThat(client.read()).isEqualTo(Client.bulk("v"));
        assertThat(transaction.read(3).getLast()).contains("may or may not have been run");
        assertThat(client.pipeline("WAIT 1 0", "INCR n")).containsExactly(":0\r\n", ":1\r\n");
    }

    @Test
    void waitVouchesForWritesAfterACrashButNotForThoseBeforeIt() {
        List<RedisServer> group = group(2);
        ProxyServer proxy = proxy(group.getFirst());
        Client careful = client(proxy);
        Client hasty = client(proxy);
        careful.pipeline("SET a 1", "WAIT 2 0");
        hasty.ask("SET b 1");

        group.getFirst().kill();
        direct(group.get(1), "REPLICAOF NO ONE");
        direct(group.get(2), "REPLICAOF 127.0.0.1 " + group.get(1).port());

        assertThat(careful.pipeline("SET a 2", "WAIT 1 0")).endsWith(":1\r\n");
        assertThat(hasty.pipeline("SET b 2", "WAIT 1 0", "SET b 3", "WAIT 1 0"))
                .containsExactly(Client.OK, ":0\r\n", Client.OK, ":1\r\n");
    }

    @Test
    void readsGoOnWhenReplicasCrashFreezeOrLoseTheirMaster() {
        List<RedisServer> group = group(3, "--replica-serve-stale-data", "no");
        ProxyServer proxy = uncached(group.getFirst());
        Client reader = client(proxy);
        reader.ask("SET k v");
        readUntilEachHasServed(reader, "k", group);
        try (Load load = new Load().add(step -> assertThat(reader.ask("GET k")).isEqualTo(Client.bulk("v")))) {
            group.get(1).kill();
            load.awaitProgress();
            group.get(2).freeze();
            load.awaitProgress();
            direct(group.get(3), "REPLICAOF 127.0.0.1 " + Ports.free());
            awaitError(group.get(3), "MASTERDOWN");
            load.awaitProgress();
        }
    }

    @Test
    void aFrozenMasterIsLeftOnceAnotherIsPromoted() {
        List<RedisServer> group = group(1);
        Client client = client(proxy(group.getFirst(), "--consistency=Master", "--backend-timeout=600"));
        client.pipeline("SET k v", "WAIT 1 0");
        group.getFirst().freeze();
        client.send("GET k");

        direct(group.getLast(), "REPLICAOF NO ONE");

        assertThat(client.read()).isEqualTo(Client.bulk("v"));
    }

    @Test
    void aSilentMasterCostsEachRequestNoMoreThanTheDeadline() {
        RedisServer redis = redis();
        Client client = client(proxy(redis, "--backend-timeout=1"));
        Eventually.holds("a first reply", () -> client.ask("SET k v").equals(Client.OK));
        Freeze frozen = redis.freeze();

        assertThat(client.pipeline("GET k", "INCR n"))
                .satisfiesExactly(
                        read -> assertThat(read).startsWith("-ERR rcp-proxy found no server for this command in 1 s"),
                        write -> assertThat(write).contains("may or may not have been run"));

        frozen.close();
        Eventually.holds("the server", () -> client.ask("GET k").equals(Client.bulk("v")));
    }

    @Test
    void aReplicaThatSomeoneDetachesDoesNotTakeTheWrites() {
        List<RedisServer> group = group(2);
        ProxyServer proxy = proxy(group.getFirst());
        Eventually.holds(
                "both replicas",
                () -> get(proxy, "/metrics").contains(group.getLast().address()));

        direct(group.getLast(), "REPLICAOF NO ONE");

        Eventually.holds(
                "the news",
                () -> !get(proxy, "/metrics").contains(group.getLast().address()));
        client(proxy).ask("SET k v");
        assertThat(direct(group.getFirst(), "GET k")).isEqualTo(Client.bulk("v"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"SCAN", "SSCAN all"})
    void aScanMissesNothingAcrossASwitchover(String scan) {
        List<RedisServer> group = group(1);
        Client client = client(proxy(group.getFirst()));
        client.call(
                "EVAL", "for i = 1, 500 do redis.call('SET', 'k'..i, 1) redis.call('SADD', 'all', 'k'..i) end", "0");
        Set<String> seen = new HashSet<>();
        String cursor = "0";
        int pages = 0;
        do {
            List<String> page = Client.strings(client.ask(scan + " " + cursor + " MATCH k*"));
            cursor = page.getFirst();
            seen.addAll(page.subList(1, page.size()));
            if (++pages == 20) {
                switchOver(group.getFirst(), group.getLast(), List.of(), () -> {});
                client.ask("SET moved 1");
            }
        } while (Long.parseLong(cursor) != 0);

        assertThat(pages).isGreaterThan(20);
        assertThat(seen).hasSize(500);
    }
}
