package io.redisclusterplus.proxy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.redisclusterplus.proxy.server.ProxyServer;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.Freeze;
import io.redisclusterplus.testkit.RedisCluster;
import io.redisclusterplus.testkit.RedisServer;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CacheTest extends ProxyTest {
    /** Reads until the cache has answered. Returns the last reply. */
    private String warm(ProxyServer proxy, Client client, String line) {
        AtomicReference<String> reply = new AtomicReference<>();
        Eventually.holds("a hit for " + line, () -> {
            double before = metric(proxy, "cache_hits");
            IntStream.range(0, 20).forEach(i -> reply.set(client.ask(line)));
            return metric(proxy, "cache_hits") > before;
        });
        return reply.get();
    }

    @Test
    void aHotImageLeavesRedisSeldomAndIsNeverStale() throws IOException {
        RedisServer redis = redis();
        ProxyServer proxy = proxy(redis);
        Client reader = client(proxy);
        Client writer = client(redis);
        for (int version = 0; version < 20; version++) {
            String image = version + "x".repeat(94_000);
            writer.call("SET", "image", image);
            assertThat(Stream.generate(() -> reader.ask("GET image")).limit(30)).allMatch(Client.bulk(image)::equals);
            warm(proxy, reader, "GET image");
        }

        assertThat(metric(proxy, "cache_hits")).isGreaterThan(calls(redis, "get"));
        assertThat(get(proxy, "/cache")).matches("200 \\{\"hits\":[1-9]\\d*,\"fills\":[1-9]\\d*,\"bytes\":\\d+}");
    }

    @ParameterizedTest
    @CsvSource({"DEL k", "FLUSHALL", "FLUSHDB ASYNC", "SWAPDB 0 1", "RENAME k other", "MOVE k 1", "PEXPIREAT k 1"})
    void whateverRemovesTheKeyIsSeenByTheNextRead(String removal) {
        RedisServer redis = redis();
        ProxyServer proxy = proxy(redis);
        Client reader = client(proxy);
        reader.ask("SET k v");
        warm(proxy, reader, "GET k");

        direct(redis, removal);

        assertThat(reader.ask("GET k")).isEqualTo("$-1\r\n");
    }

    @Test
    void aServerThatStopsCountingCommandsIsNoLongerCached() {
        RedisServer redis = redis();
        ProxyServer proxy = proxy(redis);
        Client reader = client(proxy);
        reader.ask("SET k v");
        warm(proxy, reader, "GET k");
        direct(redis, "CONFIG RESETSTAT");
        warm(proxy, reader, "GET k");

        direct(redis, "CONFIG SET latency-tracking no");
        IntStream.range(0, 20).forEach(i -> reader.ask("GET k"));
        direct(redis, "SWAPDB 0 1");

        assertThat(reader.ask("GET k")).isEqualTo("$-1\r\n");
    }

    @Test
    void anEvictedKeyIsGoneFromTheCacheToo() {
        RedisServer redis = redis();
        ProxyServer proxy = proxy(redis);
        Client reader = client(proxy);
        reader.ask("SET k v");
        warm(proxy, reader, "GET k");

        client(redis).pipeline("CONFIG SET maxmemory-policy allkeys-lru maxmemory 1", "PING");

        assertThat(reader.ask("GET k")).isEqualTo("$-1\r\n");
    }

    /** Without its active cycle, Redis says nothing when a key or a field expires. */
    @ParameterizedTest
    @CsvSource({"SET k v,PEXPIREAT k AT,GET k", "HSET k f v,HPEXPIREAT k AT FIELDS 1 f,HGET k f"})
    void nothingIsServedAfterItsTimeToLive(String write, String expire, String read) {
        RedisServer redis = redis("--enable-debug-command", "yes");
        ProxyServer proxy = proxy(redis);
        Client reader = client(proxy);
        client(redis).pipeline("DEBUG SET-ACTIVE-EXPIRE 0", write);
        warm(proxy, reader, read);
        long end = System.currentTimeMillis() + 300;
        assumeTrue(!reader.ask(expire.replace(" AT", " " + end)).startsWith("-"), "the engine's fields do not expire");

        while (System.currentTimeMillis() <= end + 1) {
            reader.ask(read);
        }

        assertThat(reader.ask(read)).isEqualTo("$-1\r\n");
    }

    @Test
    void usersDatabasesAndProtocolsHaveRepliesOfTheirOwnAndRightsEndAtOnce() {
        RedisServer redis = redis();
        client(redis)
                .pipeline(
                        "ACL SETUSER one on >pw ~h +hgetall",
                        "ACL SETUSER two on >pw ~other +@all",
                        "HSET h f 0",
                        "SELECT 1",
                        "HSET h f 1");
        ProxyServer proxy = proxy(redis);
        List<Client> clients = Stream.generate(() -> client(proxy)).limit(4).toList();
        clients.get(0).ask("AUTH one pw");
        clients.get(1).ask("AUTH two pw");
        clients.get(2).ask("SELECT 1");
        clients.get(3).ask("HELLO 3");

        assertThat(warm(proxy, clients.get(3), "HGETALL h")).startsWith("%1");
        assertThat(warm(proxy, clients.get(2), "HGETALL h")).isEqualTo(Client.array("f", "1"));
        assertThat(warm(proxy, clients.get(0), "HGETALL h")).isEqualTo(Client.array("f", "0"));
        assertThat(Stream.generate(() -> clients.get(1).ask("HGETALL h")).limit(20))
                .allMatch(reply -> reply.startsWith("-NOPERM"));
        direct(redis, "ACL SETUSER one -hgetall");
        assertThat(clients.get(0).ask("HGETALL h")).startsWith("-NOPERM");
    }

    @Test
    void aWriteThatItMissedWhileItsConnectionWasLostIsSeen() {
        RedisServer redis = redis();
        ProxyServer proxy = proxy(redis);
        Client reader = client(proxy);
        reader.ask("SET k old");
        warm(proxy, reader, "GET k");
        String tracker = direct(redis, "CLIENT LIST").replaceFirst("(?s).*\nid=(\\d+) [^\n]* flags=t .*", "$1");

        assertThat(client(redis).pipeline("CLIENT KILL ID " + tracker, "SET k new"))
                .startsWith(":1\r\n");

        assertThat(reader.ask("GET k")).isEqualTo(Client.bulk("new"));
        assertThat(warm(proxy, reader, "GET k")).isEqualTo(Client.bulk("new"));
    }

    @Test
    void aKeyWhoseSlotMovesIsReadFromItsNewShard() {
        List<RedisServer> nodes = cluster(2).nodes();
        ProxyServer proxy = proxy(nodes.getFirst());
        Client reader = client(proxy);
        reader.ask("SET b old");
        warm(proxy, reader, "GET b");

        direct(nodes.getLast(), "CLUSTER SETSLOT 3300 IMPORTING " + RedisCluster.id(nodes.getFirst()));
        direct(nodes.getFirst(), "CLUSTER SETSLOT 3300 MIGRATING " + RedisCluster.id(nodes.getLast()));
        direct(nodes.getFirst(), "MIGRATE 127.0.0.1 " + nodes.getLast().port() + " b 0 60000");
        client(nodes.getLast()).pipeline("ASKING", "SET b moving");
        assertThat(reader.ask("GET b")).isEqualTo(Client.bulk("moving"));
        nodes.reversed().forEach(node -> direct(node, "CLUSTER SETSLOT 3300 NODE " + RedisCluster.id(nodes.getLast())));

        assertThat(warm(proxy, reader, "GET b")).isEqualTo(Client.bulk("moving"));
    }

    @Test
    void identicalReadsInFlightShareARequest() {
        RedisServer redis = redis();
        ProxyServer proxy = proxy(redis);
        Client client = client(proxy);
        client.ask("MSET warm v k v");
        warm(proxy, client, "GET warm");
        List<Client> crowd = Stream.generate(() -> client(proxy)).limit(100).toList();
        crowd.forEach(each -> each.ask("PING"));
        long before = calls(redis, "get");

        Freeze frozen = redis.freeze();
        crowd.forEach(each -> each.send("GET k"));
        frozen.close();

        assertThat(crowd).allMatch(each -> each.read().equals(Client.bulk("v")));
        assertThat(calls(redis, "get") - before).isLessThan(20);
    }

    @Test
    void itKeepsWithinItsSizeAndFindsRoomForTheHottest() throws IOException {
        RedisServer redis = redis();
        ProxyServer proxy = proxy(redis, "--cache-size=1Mi");
        Client client = client(proxy);
        IntStream.range(0, 41).forEach(key -> client.call("SET", "k" + key, "x".repeat(100_000)));

        for (int key = 0; key < 40; key++) {
            for (int i = 0; i < 6; i++) {
                assertThat(client.ask("GET k" + key)).hasSizeGreaterThan(100_000);
            }
            assertThat(metric(proxy, "cache_bytes")).isLessThanOrEqualTo(1 << 20);
        }
        warm(proxy, client, "GET k40");
    }

    @Test
    void redisGoesOnSeeingAHotKeyInUse() {
        RedisServer redis = redis();
        ProxyServer proxy = proxy(redis);
        Client client = client(proxy);
        client.ask("SET k v");
        warm(proxy, client, "GET k");
        long before = calls(redis, "get");

        Eventually.holds(
                "another fetch", () -> warm(proxy, client, "GET k") != null && calls(redis, "get") > before + 1);
    }

    @Test
    void underReadYourWritesAClientSeesItsOwnAndUnderEventualOthersInTheEnd() {
        RedisServer redis = redis();
        ProxyServer own = proxy(redis, "--consistency=ReadYourWrites");
        ProxyServer eventual = proxy(redis, "--consistency=Eventual");
        Client writer = client(own);
        Client reader = client(eventual);
        for (int i = 0; i < 5; i++) {
            String value = Client.bulk(i);
            writer.ask("SET k " + i);
            assertThat(writer.ask("GET k")).isEqualTo(value);
            warm(own, writer, "GET k");
            Eventually.holds(
                    "the new value", () -> warm(eventual, reader, "GET k").equals(value));
        }
    }

    @Test
    void withoutTheRightToTrackNothingIsCached() throws IOException {
        RedisServer redis = redis("--user", "finder", "on", "nopass", "+info", "+command");
        ProxyServer proxy = proxy(redis, "--user=finder");
        Client client = client(proxy);
        client.ask("SET k v");

        assertThat(Stream.generate(() -> client.ask("GET k")).limit(500)).containsOnly(Client.bulk("v"));
        assertThat(calls(redis, "get")).isEqualTo(500);
        assertThat(metric(proxy, "cache_hits")).isZero();
    }
}
