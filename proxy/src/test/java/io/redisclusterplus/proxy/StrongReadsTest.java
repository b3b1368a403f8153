package io.redisclusterplus.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.proxy.server.ProxyServer;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.Ports;
import io.redisclusterplus.testkit.RedisServer;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StrongReadsTest extends ProxyTest {
    @Test
    void aPooledClientUnderALockLosesNoIncrementWhileReplicasLag() {
        List<RedisServer> group = group(2);
        ProxyServer proxy = uncached(group.getFirst());
        client(proxy).ask("SET n 0");
        readUntilEachHasServed(client(proxy), "n", group);
        group.subList(1, 3).forEach(replica -> direct(replica, "CLIENT PAUSE 600000 WRITE"));

        for (int i = 0; i < 12; i++) {
            Client pooled = client(proxy);
            pooled.ask("SET n "
                    + (Integer.parseInt(Client.strings(pooled.ask("GET n")).getFirst()) + 1));
        }

        assertThat(direct(group.getFirst(), "GET n")).isEqualTo(Client.bulk(12));
    }

    @Test
    void replicasServeAUserWhoMayOnlyGetAndSeeWhatWasWrittenDirectly() {
        List<RedisServer> group = group(2);
        group.forEach(server -> direct(server, "ACL SETUSER reader on >pw ~* +get"));
        Client writer = client(group.getFirst());
        Client reader = client(uncached(group.getFirst()));
        reader.ask("AUTH reader pw");
        AtomicInteger value = new AtomicInteger();

        Eventually.holds("both replicas to serve reads that follow a write", () -> {
            for (int i = 0; i < 200; i++) {
                writer.ask("SET k " + value.incrementAndGet());
                assertThat(reader.ask("GET k")).isEqualTo(Client.bulk(value));
            }
            return calls(group.get(1), "get") > 100 && calls(group.get(2), "get") > 100;
        });
    }

    /** The reads come before discovery's next look, or most likely so in one of the rounds. */
    @ParameterizedTest
    @ValueSource(strings = {"0", "1Mi"})
    void aMasterThatHasJustBeenReplacedAnswersNoRead(String cache) {
        List<RedisServer> group = group(1, "--repl-ping-replica-period", "3600", "--repl-timeout", "7200");
        ProxyServer proxy = proxy(group.getFirst(), "--cache-size=" + cache);
        Client reader = client(proxy);
        for (int round = 0; round < 4; round++) {
            RedisServer from = group.get(round % 2);
            RedisServer to = group.get(1 - round % 2);
            reader.pipeline("SET k old", "GET k", "GET k", "GET k", "GET k", "WAIT 1 0");
            reader.pipeline("GET k", "GET k", "GET k", "GET k");
            direct(from, "REPLICAOF 127.0.0.1 " + Ports.free());
            client(to).pipeline("REPLICAOF NO ONE", "SET k new");

            assertThat(
                            round < 2
                                    ? reader.ask("GET k")
                                    : reader.pipeline("MULTI", "GET k", "EXEC").getLast())
                    .endsWith(Client.bulk("new"));

            direct(from, "REPLICAOF 127.0.0.1 " + to.port());
            awaitReplicas(to, List.of(from));
        }
    }

    @Test
    void whileTheMasterIsGoneTheReplicaThatIsFurthestAnswersEvenNewClients() {
        List<RedisServer> group = group(2);
        ProxyServer proxy = uncached(group.getFirst(), "--max-lag-seconds=600");
        Client writer = client(proxy);
        writer.ask("SET k old");
        readUntilEachHasServed(writer, "k", group);
        direct(group.get(1), "CONFIG SET masteruser nobody masterauth wrong");
        direct(group.get(1), "CLIENT KILL TYPE master");
        assertThat(writer.pipeline("SET k new", "WAIT 1 0")).endsWith(":1\r\n");

        group.getFirst().kill();

        Client reader = client(proxy);
        assertThat(reader.ask("PING")).isEqualTo("+PONG\r\n");
        assertThat(Stream.generate(() -> reader.ask("GET k")).limit(50)).containsOnly(Client.bulk("new"));
    }

    /** The servers drop the proxy's own connections again and again, so that it cannot confirm the master. */
    @Test
    void aReadThatIsRepeatedNeverSeesALaterScriptOfItsPipeline() {
        List<RedisServer> group = group(1, "--user", "app", "on", "nopass", "~*", "+@all");
        Client client = client(uncached(group.getFirst()));
        Client admin = client(group.getFirst());
        List.of(client, admin).forEach(each -> each.ask("AUTH app x"));
        direct(group.getLast(), "ACL DELUSER app");
        client.ask("SET n 0");

        for (int n = 0; n < 40; n++) {
            admin.send("CLIENT KILL USER default TYPE normal");
            assertThat(client.pipeline("GET n", "EVAL return(redis.call('INCR','n')) 0"))
                    .containsExactly(Client.bulk(n), ":" + (n + 1) + "\r\n");
            admin.read();
        }
    }

    @Test
    void readsGoOnWhenTheServersTakeNoMoreConnections() {
        List<RedisServer> group = group(1);
        Client client = client(uncached(group.getFirst()));
        readUntilEachHasServed(client, "k", group);
        List<Client> admins = group.stream().map(this::client).toList();
        admins.forEach(admin -> admin.ask("CONFIG SET maxclients 1"));

        for (int i = 0; i < 50; i++) {
            admins.getFirst().ask("SET k " + i);
            assertThat(client.ask("GET k")).isEqualTo(Client.bulk(i));
        }
    }
}
