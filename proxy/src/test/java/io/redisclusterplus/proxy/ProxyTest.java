package io.redisclusterplus.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.proxy.cli.RcpProxy;
import io.redisclusterplus.proxy.server.ProxyServer;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.Ports;
import io.redisclusterplus.testkit.RedisCluster;
import io.redisclusterplus.testkit.RedisServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Timeout;

/** A test of proxies in this process, in front of real servers. It ends them all, and fails if a buffer leaked. */
@Timeout(value = 4, unit = TimeUnit.MINUTES, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
abstract class ProxyTest {
    private final List<AutoCloseable> started = new CopyOnWriteArrayList<>();

    /** Ports of every proxy's HTTP routes, by the port that it listens on. */
    private final Map<Integer, Integer> httpPorts = new HashMap<>();

    <T extends AutoCloseable> T own(T resource) {
        started.add(resource);
        return resource;
    }

    @AfterEach
    void endAll() throws Exception {
        for (AutoCloseable resource : started.reversed()) {
            resource.close();
        }
        BufferLeaks.assertNone(Duration.ofSeconds(3));
    }

    RedisServer redis(String... settings) {
        return own(RedisServer.start(with(settings, "--repl-diskless-sync-delay", "0")));
    }

    static String[] with(String[] first, String... more) {
        return Stream.concat(Stream.of(first), Stream.of(more)).toArray(String[]::new);
    }

    /** A master, then its replicas. */
    List<RedisServer> group(int replicas, String... settings) {
        List<RedisServer> all = new ArrayList<>(List.of(redis(settings)));
        while (all.size() <= replicas) {
            all.add(redis(with(
                    settings, "--replicaof", "127.0.0.1", "" + all.getFirst().port())));
        }
        awaitReplicas(all.getFirst(), all.subList(1, all.size()));
        return all;
    }

    static void awaitReplicas(RedisServer master, List<RedisServer> replicas) {
        replicas.forEach(replica -> replica.awaitCaughtUpWith(master));
        // After a full sync, a master streams nothing until the replica's first acknowledgement.
        master.run(jedis -> {
            jedis.set("warm", "");
            jedis.del("warm");
            assertThat(jedis.waitReplicas(replicas.size(), 60_000)).isEqualTo(replicas.size());
        });
    }

    RedisCluster cluster(int masters) {
        return own(new RedisCluster(masters));
    }

    static String direct(RedisServer server, String line) {
        try (Client client = new Client(server.port())) {
            return client.ask(line);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    ProxyServer proxy(RedisServer seed, String... options) {
        return proxy(Ports.free(), seed.address(), options);
    }

    /** For a test that watches which server gets a read. */
    ProxyServer uncached(RedisServer seed, String... options) {
        return proxy(seed, with(options, "--cache-size=0"));
    }

    ProxyServer proxy(int port, String seed, String... options) {
        int http = httpPorts.computeIfAbsent(port, same -> Ports.free());
        try {
            return own(ProxyServer.start(RcpProxy.settings(
                    with(options, "--listen=127.0.0.1:" + port, "--backend=" + seed, "--http=127.0.0.1:" + http))));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    Client client(ProxyServer proxy) {
        return own(new Client(proxy.address().port()));
    }

    Client client(RedisServer server) {
        return own(new Client(server.port()));
    }

    /** The status, a space and the body. */
    String get(ProxyServer proxy, String path, String... headers) throws IOException {
        try (Client http = new Client(httpPorts.get(proxy.address().port()))) {
            String answer = http.write("GET " + path + " HTTP/1.0\r\n" + String.join("", headers) + "\r\n")
                    .readToEnd();
            return answer.substring(9, 13) + answer.substring(answer.indexOf("\r\n\r\n") + 4);
        }
    }

    double metric(ProxyServer proxy, String name) throws IOException {
        return get(proxy, "/metrics")
                .lines()
                .filter(line -> line.startsWith("rcp_proxy_" + name))
                .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
                .sum();
    }

    static long calls(RedisServer server, String command) {
        return Long.parseLong("0" + server.info("cmdstat_" + command).replaceAll("^calls=(\\d+).*", "$1"));
    }

    /** Reads a key that exists until each of the servers has answered once more. */
    static void readUntilEachHasServed(Client client, String key, List<RedisServer> servers) {
        for (RedisServer server : servers) {
            long before = calls(server, "get");
            Eventually.holds(server.address() + " to serve a read", () -> {
                IntStream.range(0, 8)
                        .forEach(i -> assertThat(client.ask("GET " + key)).startsWith("$"));
                return calls(server, "get") > before;
            });
        }
    }

    static void awaitBlocked(RedisServer server, int clients) {
        Eventually.holds("blocked clients", () -> server.count("blocked_clients") == clients);
    }

    /** The steps of a planned handover, as the members' sidecars take them. */
    static void switchOver(RedisServer from, RedisServer to, List<RedisServer> others, Runnable whileFenced) {
        direct(from, "CLIENT PAUSE 600000 WRITE");
        to.awaitCaughtUpWith(from);
        direct(to, "CONFIG SET min-replicas-to-write 999999");
        direct(to, "REPLICAOF NO ONE");
        others.forEach(other -> direct(other, "REPLICAOF 127.0.0.1 " + to.port()));
        direct(from, "REPLICAOF 127.0.0.1 " + Ports.free());
        direct(from, "CLIENT UNPAUSE");
        whileFenced.run();
        direct(to, "CONFIG SET min-replicas-to-write 0");
        direct(from, "REPLICAOF 127.0.0.1 " + to.port());
        from.awaitCaughtUpWith(to);
    }
}
