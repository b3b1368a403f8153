package io.redisclusterplus.proxy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.redisclusterplus.proxy.server.ProxyServer;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.RedisServer;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The commands that are about connections, and what a connection's end does. */
class ClientCommandsTest extends ProxyTest {
    @Test
    void aConsumerThatHasHungUpTakesNoJob() throws IOException {
        RedisServer redis = redis();
        ProxyServer proxy = proxy(redis);
        Client producer = client(proxy);
        for (int i = 0; i < 10; i++) {
            Client consumer = client(proxy);
            consumer.send("BRPOP jobs 0");
            awaitBlocked(redis, 1);
            consumer.socket.shutdownOutput();
            // Each round trip is a turn of the proxy's loop and of the server's.
            IntStream.range(0, 3).forEach(turn -> producer.ask("PING"));

            assertThat(producer.pipeline("LPUSH jobs j", "PING").getFirst()).isEqualTo(":1\r\n");
            assertThat(producer.ask("RPOP jobs")).isEqualTo(Client.bulk("j"));
            assertThat(consumer.readToEnd()).isEmpty();
        }
    }

    @Test
    void aClientThatHasOnlyStoppedWritingGetsTheJobThatIsThere() throws IOException {
        ProxyServer proxy = proxy(redis());
        client(proxy).ask("RPUSH jobs a b");
        Client consumer = client(proxy).send("BLPOP jobs 0", "BLPOP jobs 0", "BLPOP jobs 0");
        consumer.socket.shutdownOutput();

        assertThat(consumer.readToEnd()).isEqualTo(Client.array("jobs", "a") + Client.array("jobs", "b"));
    }

    @Test
    void repliesAreSwitchedOffAndSkippedAsInRedis() throws IOException {
        String[] lines = """
                CLIENT REPLY OFF,INCR n,NOSUCH,CLIENT REPLY SKIP,INCR n,CLIENT REPLY ON,CLIENT REPLY SKIP,INCR n,GET n
                CLIENT REPLY SKIP,CLIENT REPLY ON,CLIENT REPLY x,CLIENT REPLY,CLIENT REPLY SKIP,MULTI,INCR n,EXEC
                CLIENT REPLY OFF,MULTI,INCR n,EXEC,CLIENT REPLY ON,CLIENT REPLY SKIP,CLIENT GETNAME,GET n,QUIT
                """.split("[,\n]");

        assertThat(client(proxy(redis())).send(lines).readToEnd())
                .isEqualTo(client(redis()).send(lines).readToEnd());
    }

    @Test
    void clientListShowsTheProxysOwnClientsAndKillClosesThem() throws IOException {
        RedisServer redis = redis();
        direct(redis, "ACL SETUSER app on >pw ~* +@read +@connection -@dangerous");
        ProxyServer proxy = proxy(redis, "--threads=2");
        Client admin = client(proxy);
        Client worker = client(proxy);
        Client subscriber = client(proxy);
        Client app = client(proxy);
        worker.pipeline("CLIENT SETNAME bull:jobs", "SELECT 2");
        worker.send("BLPOP jobs 0");
        subscriber.ask("SUBSCRIBE a");
        app.ask("AUTH app pw");
        awaitBlocked(redis, 1);

        assertThat(admin.ask("CLIENT LIST").lines().filter(line -> line.startsWith("id=")))
                .hasSize(4)
                .anyMatch(line -> line.matches(".* addr=127.0.0.1:" + worker.socket.getLocalPort()
                        + " .* name=bull:jobs .* flags=b db=2 .* cmd=blpop .*"));
        assertThat(admin.ask("CLIENT LIST TYPE pubsub")).containsOnlyOnce("id=").contains(" sub=1 ");
        assertThat(app.pipeline("CLIENT LIST", "CLIENT KILL USER default", "CLIENT UNBLOCK 1", "MONITOR"))
                .allMatch(reply -> reply.startsWith("-NOPERM"));
        assertThat(admin.pipeline(
                        "CLIENT KILL USER nobody", "CLIENT KILL 127.0.0.1:1", "CLIENT KILL ID 0", "CLIENT KILL a b"))
                .allMatch(reply -> reply.startsWith("-ERR"));

        assertThat(admin.pipeline(
                        "CLIENT KILL 127.0.0.1:" + worker.socket.getLocalPort(),
                        "CLIENT KILL USER app",
                        "CLIENT KILL TYPE pubsub"))
                .containsExactly(Client.OK, ":1\r\n", ":1\r\n");
        assertThat(List.of(worker.readToEnd(), app.readToEnd(), subscriber.readToEnd()))
                .containsOnly("");
        awaitBlocked(redis, 0);
        assertThat(admin.send("CLIENT KILL TYPE normal SKIPME no").readToEnd()).isEqualTo(":1\r\n");
    }

    @Test
    void aBlockedClientIsUnblockedByItsId() {
        RedisServer redis = redis();
        ProxyServer proxy = proxy(redis, "--threads=2");
        Client admin = client(proxy);
        Client blocked = client(proxy);
        String unblock =
                "CLIENT UNBLOCK " + blocked.ask("CLIENT ID").substring(1).strip();
        assertThat(admin.ask(unblock)).isEqualTo(":0\r\n");

        for (List<String> row : List.of(
                List.of("BLPOP jobs 0", "", "*-1"),
                List.of("XREAD BLOCK 0 STREAMS s $", " ERROR", "-UNBLOCKED"),
                List.of("WAIT 1 0", " TIMEOUT", ":0"))) {
            blocked.send(row.get(0));
            Eventually.holds(
                    "the client to block", () -> admin.ask(unblock + row.get(1)).equals(":1\r\n"));
            assertThat(blocked.read()).startsWith(row.get(2));
        }
    }

    @Test
    void monitorShowsEachCommandOnceWhicheverMemberOrCacheWouldAnswer() {
        List<RedisServer> group = group(2);
        ProxyServer proxy = proxy(group.getFirst());
        Client client = client(proxy);
        Client monitor = client(proxy);
        client.ask("PING");
        assertThat(monitor.ask("MONITOR")).isEqualTo(Client.OK);

        client.ask("SET k v");
        IntStream.range(0, 60).forEach(i -> client.ask("GET k"));

        List<String> lines = Stream.generate(monitor::read)
                .filter(line -> line.contains("\"k\""))
                .limit(61)
                .toList();
        assertThat(lines)
                .filteredOn(line -> line.contains("\"SET\" \"k\" \"v\""))
                .hasSize(1);
        monitor.send("RESET");
        assertThat(Stream.generate(monitor::read).takeWhile(line -> !line.startsWith("+RESET")))
                .noneMatch(line -> line.contains("\"k\""));
    }

    @Test
    void waitaofWaitsForTheClientsOwnWrites() {
        List<RedisServer> group = group(1, "--appendonly", "yes", "--appendfsync", "always");
        assumeTrue(direct(group.getFirst(), "WAITAOF 0 0 0").startsWith("*"), "the engine has no WAITAOF");
        Client client = client(proxy(group.getFirst()));
        assertThat(client.pipeline("SET k 1", "WAITAOF 1 1 0")).endsWith("*2\r\n:1\r\n:1\r\n");

        direct(group.getLast(), "CLIENT PAUSE 600000 WRITE");
        assertThat(client.pipeline("SET k 2", "WAITAOF 0 1 100")).endsWith("*2\r\n:1\r\n:0\r\n");
        client.send("WAITAOF 1 1 0");
        direct(group.getLast(), "CLIENT UNPAUSE");

        assertThat(client.read()).isEqualTo("*2\r\n:1\r\n:1\r\n");
        assertThat(client.pipeline("DBSIZE", "WAITAOF 2 0 0", "WAITAOF 0 0 -1"))
                .map(reply -> reply.substring(0, 2))
                .containsExactly(":1", "-E", "-E");
    }

    @Test
    void cursorsFitADoubleAndOneOfTheServersOwnGoesOn() {
        RedisServer redis = redis();
        Client client = client(proxy(redis));
        client.call("EVAL", "for i = 1, 1000 do redis.call('SET', 'k'..i, 1) end", "0");
        List<String> first = Client.strings(direct(redis, "SCAN 0 COUNT 500"));
        List<String> seen = new ArrayList<>(first.subList(1, first.size()));

        for (long cursor = Long.parseLong(first.getFirst()); cursor != 0; ) {
            List<String> page = Client.strings(client.ask("SCAN " + cursor));
            cursor = Long.parseLong(page.getFirst());
            assertThat(cursor).isLessThan(1L << 53);
            seen.addAll(page.subList(1, page.size()));
        }

        assertThat(Set.copyOf(seen)).hasSize(1000);
        assertThat(seen).as("it did not start again").hasSizeLessThan(1400);
    }
}
