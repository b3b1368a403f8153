package io.redisclusterplus.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.proxy.server.ProxyServer;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.RedisServer;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RoutingTest extends ProxyTest {
    @Test
    void oneConnectionsReadsReachEveryMemberThoughOnlyAReplicaWasNamed() {
        List<RedisServer> group = group(2);
        Client client = client(uncached(group.getLast()));

        assertThat(client.ask("SET k v")).isEqualTo(Client.OK);

        readUntilEachHasServed(client, "k", group);
    }

    @Test
    void aCommandThatTheProxyNeverNamesIsRoutedByTheServersFlags() {
        List<RedisServer> group = group(1);
        Client client = client(uncached(group.getFirst()));

        Eventually.holds("the replica to serve it", () -> {
            assertThat(client.ask("BITFIELD_RO k GET u8 0")).isEqualTo("*1\r\n:0\r\n");
            return calls(group.getLast(), "bitfield_ro") > 0;
        });
    }

    @Test
    void aReadBehindAnotherCommandIsOfTheDatabaseThatWasJustSelected() {
        List<RedisServer> group = group(1);
        Client client = client(uncached(group.getFirst()));
        client.pipeline("SELECT 1", "SET k 1", "SELECT 0", "SET k 0");
        readUntilEachHasServed(client, "k", group);

        for (int round = 0; round < 40; round++) {
            String database = "" + round / 3 % 2;
            assertThat(client.pipeline("GET k", "SELECT " + database, "PING", "GET k")
                            .getLast())
                    .isEqualTo(Client.bulk(database));
        }
    }

    /** A paused replica answers reads, but applies nothing from its master. */
    @Test
    void aClientReadsItsOwnWritesWhileOthersMayReadFromTheReplicaThatLags() {
        List<RedisServer> group = group(1);
        ProxyServer proxy = uncached(group.getFirst(), "--max-lag-seconds=600", "--consistency=ReadYourWrites");
        Client writer = client(proxy);
        Client other = client(proxy);
        Client eventual = client(uncached(group.getFirst(), "--max-lag-seconds=600", "--consistency=Eventual"));
        Client strict = client(uncached(group.getFirst(), "--consistency=Master"));
        writer.ask("SET k old");
        readUntilEachHasServed(writer, "k", group);
        readUntilEachHasServed(eventual, "k", group);
        direct(group.getLast(), "CLIENT PAUSE 600000 WRITE");

        writer.ask("SET k new");
        eventual.ask("SET k new");

        Eventually.holds("a stale read", () -> other.ask("GET k").contains("old"));
        Eventually.holds("a stale read", () -> eventual.ask("GET k").contains("old"));
        for (int i = 0; i < 100; i++) {
            assertThat(List.of(writer.ask("GET k"), strict.ask("GET k"))).containsOnly(Client.bulk("new"));
        }
        assertThat(writer.ask("WAIT 1 50")).isEqualTo(":0\r\n");
        writer.send("WAIT 1 0");
        direct(group.getLast(), "CLIENT UNPAUSE");
        assertThat(writer.read()).isEqualTo(":1\r\n");
        assertThat(direct(group.getLast(), "GET k")).isEqualTo(Client.bulk("new"));
        readUntilEachHasServed(writer, "k", group);
    }

    @Test
    void aReplicaBeyondTheLagLimitGetsNoReads() {
        List<RedisServer> group = group(1);
        ProxyServer proxy = uncached(group.getFirst(), "--max-lag-seconds=1", "--consistency=Eventual");
        Client reader = client(proxy);
        readUntilEachHasServed(reader, "k", group);
        direct(group.getLast(), "CLIENT PAUSE 600000 WRITE");

        direct(group.getFirst(), "SET k new");

        Eventually.holds("the lag", () -> metric(proxy, "replica_lag_seconds") > 1);
        assertThat(Stream.generate(() -> reader.ask("GET k")).limit(50)).containsOnly(Client.bulk("new"));
    }

    @Test
    void manyClientsShareOneConnectionAndOneThatBlocksHoldsUpNobody() throws IOException {
        RedisServer redis = redis();
        ProxyServer proxy = uncached(redis);
        Client blocked = client(proxy).send("BLPOP jobs 0", "PING");
        Client leaving = client(proxy).send("BLPOP other 0");
        awaitBlocked(redis, 2);

        for (int i = 1; i <= 50; i++) {
            assertThat(client(proxy).ask("INCR n")).isEqualTo(":" + i + "\r\n");
        }

        // Discovery, logins, commands, and the two that block.
        assertThat(direct(redis, "CLIENT LIST").lines().filter(line -> line.contains("name=rcp-proxy")))
                .hasSize(5);
        leaving.close();
        awaitBlocked(redis, 1);
        client(proxy).ask("RPUSH jobs a");
        assertThat(blocked.read(2)).containsExactly(Client.array("jobs", "a"), "+PONG\r\n");
    }

    @Test
    void messagesReachSubscribersOfEitherProtocol() {
        ProxyServer proxy = proxy(redis());
        Client second = client(proxy);
        Client third = client(proxy);
        third.ask("HELLO 3");
        second.send("SUBSCRIBE a b").read(2);
        third.ask("PSUBSCRIBE a*");

        assertThat(client(proxy).ask("PUBLISH a hi")).isEqualTo(":2\r\n");

        assertThat(second.read()).isEqualTo(Client.array("message", "a", "hi"));
        assertThat(third.read())
                .isEqualTo(">" + Client.array("pmessage", "a*", "a", "hi").substring(1));
        assertThat(second.ask("GET k")).startsWith("-ERR Can't execute 'get'");
        assertThat(third.ask("GET k")).isEqualTo("_\r\n");
        assertThat(second.pipeline("RESET", "GET k")).containsExactly("+RESET\r\n", "$-1\r\n");
    }

    @Test
    void aBusyScriptCanBeKilledByANewClient() {
        RedisServer redis = redis("--busy-reply-threshold", "10");
        ProxyServer proxy = proxy(redis);
        Client stuck = client(proxy).write(Client.array("EVAL", "while true do end", "0"));
        Eventually.holds("the script", () -> direct(redis, "PING").startsWith("-BUSY"));

        assertThat(client(proxy).ask("SCRIPT KILL")).isEqualTo(Client.OK);

        assertThat(stuck.read()).contains("Script killed");
    }

    @Test
    void whatCannotWorkGetsAnErrorThatNamesIt() {
        Client client = client(proxy(redis()));
        for (String line : List.of("CLIENT NO-EVICT", "SHUTDOWN", "REPLICAOF", "PSYNC")) {
            assertThat(client.ask(line + " on")).startsWith("-ERR rcp-proxy does not support " + line);
        }
        assertThat(client.pipeline("MULTI", "SET k v", "SUBSCRIBE a", "EXEC", "EXISTS k"))
                .endsWith(
                        "-ERR rcp-proxy does not support SUBSCRIBE inside MULTI\r\n",
                        "-EXECABORT Transaction discarded because of previous errors.\r\n",
                        ":0\r\n");
        assertThat(client.pipeline("CLIENT SETINFO lib-name x", "CLIENT SETNAME me", "CLIENT INFO")
                        .getLast())
                .contains("name=me", "lib-name=x");
    }
}
