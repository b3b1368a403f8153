package io.redisclusterplus.e2e.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.e2e.Product;
import io.redisclusterplus.testkit.Engine;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.RedisServer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import redis.clients.jedis.Jedis;

/** One way to fill replicas, with a master that has the data. */
final class Contender implements AutoCloseable {
    private static final int MASTER = 0;
    private static final int SOURCE_REPLICA = Hosts.COUNT - 1;

    final Kind kind;

    private final Hosts hosts;
    private final RedisServer master;
    private final String digest;
    private final Deque<AutoCloseable> running = new ArrayDeque<>();
    private final List<Product> pulls = new ArrayList<>();
    private Product serve;

    /** Who fills. */
    enum Kind {
        RCP("rcp-sync"),
        RCP_FROM_REPLICA("rcp-sync, from a replica"),
        REDIS("Redis"),
        VALKEY("Valkey, dual channel");

        final String title;

        Kind(String title) {
            this.title = title;
        }

        boolean ours() {
            return this == RCP || this == RCP_FROM_REPLICA;
        }
    }

    /** One fill. Memory is the peak of the source's and of the largest joiner's sidecar. */
    record Run(
            double seconds, long masterBytes, double masterCpu, double p99Millis, double sourceMiB, double joinerMiB) {}

    Contender(Kind kind, Hosts hosts, Consumer<Jedis> data) {
        this.kind = kind;
        this.hosts = hosts;
        master = start(MASTER);
        master.run(data);
        digest = master.digest();
    }

    private RedisServer start(int host) {
        List<String> settings = new ArrayList<>();
        if (!kind.ours()) {
            settings.addAll(List.of(
                    "--repl-diskless-sync", "yes", "--repl-diskless-load", "on-empty-db", "--repl-timeout", "600"));
        }
        if (kind == Kind.VALKEY) {
            settings.addAll(List.of("--dual-channel-replication-enabled", "yes"));
        }
        Path program = kind == Kind.VALKEY ? Engine.VALKEY_9_1.program() : RedisServer.redis();
        return new RedisServer.Launch(program, Hosts.on(host), Hosts.address(host), null, settings).start();
    }

    /** Fills one replica unmeasured, and returns its title. A peer keeps whichever {@code rdbcompression} is faster. */
    String warmUp() throws Exception {
        if (kind.ours()) {
            fill(1, false);
            return kind.title;
        }
        Map<Double, String> tried = new TreeMap<>();
        for (String setting : List.of("yes", "no")) {
            master.run(jedis -> jedis.configSet("rdbcompression", setting));
            tried.put(fill(1, false).seconds(), setting);
        }
        String best = tried.values().iterator().next();
        master.run(jedis -> jedis.configSet("rdbcompression", best));
        return kind.title + ", rdbcompression " + best;
    }

    /** The probe costs the master CPU too, so it is optional. */
    Run fill(int count, boolean probe) throws Exception {
        try {
            List<RedisServer> replicas = IntStream.rangeClosed(1, count)
                    .mapToObj(host -> own(start(host)))
                    .toList();
            prepare();
            long online = master.count("connected_slaves") + count;
            long forks = master.count("total_forks");
            double cpu = masterCpu();
            long bytes = hosts.sentBytes(MASTER);
            LatencyProbe latency = probe ? own(new LatencyProbe(master.connect())) : null;

            long start = System.nanoTime();
            request(replicas);
            double joinerMiB = awaitOnline(replicas, online);
            double seconds = (System.nanoTime() - start) / 1e9;

            double p99 = probe ? latency.p99Millis() : Double.NaN;
            Eventually.holds("the fork to end", () -> master.count("rdb_bgsave_in_progress") == 0);
            double sourceMiB =
                    serve == null ? 0 : Usage.mebibytes(serve.process().pid(), "VmHWM");
            Run run = new Run(seconds, hosts.sentBytes(MASTER) - bytes, masterCpu() - cpu, p99, sourceMiB, joinerMiB);
            pulls.forEach(pull -> pull.endsWith(0));
            assertThat(master.count("total_forks") - forks)
                    .as("forks")
                    .isEqualTo(kind == Kind.RCP_FROM_REPLICA ? 0 : 1);
            assertThat(replicas.parallelStream().map(RedisServer::digest)).containsOnly(digest);
            return run;
        } finally {
            pulls.clear();
            while (!running.isEmpty()) {
                running.pop().close();
            }
            Eventually.holds("the master to be alone", () -> master.count("connected_slaves") == 0);
        }
    }

    private <T extends AutoCloseable> T own(T resource) {
        running.push(resource);
        return resource;
    }

    /** A new sidecar for each run, so that none finds a table or a warm JVM. */
    private void prepare() {
        if (kind.ours()) {
            serve = serve(MASTER, master);
        }
        if (kind == Kind.RCP_FROM_REPLICA) {
            RedisServer source = own(start(SOURCE_REPLICA));
            own(pull(SOURCE_REPLICA, MASTER, source, 1)).endsWith(0);
            serve(SOURCE_REPLICA, source);
        }
    }

    private Product serve(int host, RedisServer redis) {
        return own(new Product(
                        Hosts.on(host), "serve", "--redis", redis.address(), "--listen", Hosts.address(host) + ":7379"))
                .awaitOutput("Listening");
    }

    private Product pull(int host, int from, RedisServer redis, int wave) {
        return new Product(
                Hosts.on(host),
                "pull",
                "--from",
                Hosts.address(from) + ":7379",
                "--redis",
                redis.address(),
                "--wave",
                Integer.toString(wave));
    }

    private void request(List<RedisServer> replicas) {
        if (kind.ours()) {
            for (int i = 0; i < replicas.size(); i++) {
                pulls.add(
                        own(pull(i + 1, kind == Kind.RCP ? MASTER : SOURCE_REPLICA, replicas.get(i), replicas.size())));
            }
            return;
        }
        // All but the last queue up, and the last starts the fork they share, with no wait for Redis's timer.
        Consumer<Jedis> follow = jedis -> jedis.replicaof(Hosts.address(MASTER), master.port());
        master.run(jedis -> jedis.configSet("repl-diskless-sync-delay", "60"));
        replicas.stream().skip(1).forEach(replica -> replica.run(follow));
        Eventually.holds("the queue", () -> master.count("connected_slaves") == replicas.size() - 1);
        try (Jedis last = replicas.getFirst().connect()) {
            master.run(jedis -> jedis.configSet("repl-diskless-sync-delay", "0"));
            follow.accept(last);
        }
    }

    /** Returns the peak memory of the largest joiner. */
    private double awaitOnline(List<RedisServer> replicas, long online) {
        double peak = 0;
        for (RedisServer replica : replicas) {
            try (Jedis jedis = replica.connect()) {
                Deque<Double> seen = new ArrayDeque<>(List.of(peak));
                Eventually.waiting("a replica").atMost(Duration.ofMinutes(10)).until(() -> {
                    pulls.forEach(pull -> seen.add(Math.max(
                            seen.remove(), Usage.mebibytes(pull.process().pid(), "VmHWM"))));
                    String info = jedis.info("replication");
                    return info.contains("master_link_status:up") && info.contains("master_port:" + master.port());
                });
                peak = seen.remove();
            }
        }
        Eventually.holds(
                "the master",
                () -> master.ask(jedis -> jedis.info("replication")).split("state=online").length - 1 >= online);
        return peak;
    }

    private double masterCpu() {
        return Usage.cpuSeconds(master.pid())
                + (serve == null ? 0 : Usage.cpuSeconds(serve.process().pid()));
    }

    @Override
    public void close() {
        master.close();
    }
}
