package io.redisclusterplus.e2e.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.e2e.Product;
import io.redisclusterplus.testkit.Commands;
import io.redisclusterplus.testkit.Engine;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.RedisServer;
import io.redisclusterplus.testkit.Usage;
import io.redisclusterplus.testkit.Writer;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.DoubleAccumulator;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import redis.clients.jedis.Jedis;

/** One way to fill replicas from a master. Every process but the master is new for each fill. */
final class Contender {
    static final int MASTER = 0;
    private static final int SOURCE_REPLICA = Hosts.COUNT - 1;
    private static final int LINK_PORT = 7379;
    private static final Duration LOOK_EVERY = Duration.ofMillis(10);

    final Kind kind;
    private final Hosts hosts;
    private final RedisServer master;
    private final Deque<AutoCloseable> running = new ArrayDeque<>();
    private final List<Product> pulls = new ArrayList<>();

    /** Sidecars or hops that were started before the fill. The first is on the master's host. */
    private final List<Process> helpers = new ArrayList<>();

    /** Who fills. */
    enum Kind {
        AUTO("rcp-sync, Auto"),
        TABLE("rcp-sync, TCP"),
        FROM_REPLICA("rcp-sync, from a replica"),
        HOPS("Redis through two C hops"),
        REDIS("Redis"),
        REDIS_LZF("Redis, rdbcompression yes"),
        VALKEY("Valkey, dual channel"),
        VALKEY_LZF("Valkey, dual channel, rdbcompression yes");

        final String title;

        Kind(String title) {
            this.title = title;
        }

        boolean ours() {
            return this == AUTO || this == TABLE || this == FROM_REPLICA;
        }

        boolean valkey() {
            return this == VALKEY || this == VALKEY_LZF;
        }
    }

    /** One fill. {@code direct} says whether it did without the table. */
    record Run(double seconds, long masterBytes, Cost cost, List<Long> getNanos, boolean direct) {}

    /** Memory is the peak of the source's and of the largest joiner's sidecar. */
    record Cost(double masterCpu, double helpersCpu, double sourceMiB, double joinerMiB) {}

    Contender(Kind kind, Hosts hosts, RedisServer master) {
        this.kind = kind;
        this.hosts = hosts;
        this.master = master;
    }

    static RedisServer startRedis(int host, boolean valkey) {
        List<String> settings =
                new ArrayList<>(List.of("--repl-diskless-load", "on-empty-db", "--repl-timeout", "600"));
        if (valkey) {
            settings.addAll(List.of("--dual-channel-replication-enabled", "yes"));
        }
        Path program = valkey ? Engine.VALKEY_9_1.program() : RedisServer.redis();
        return new RedisServer.Launch(program, Hosts.on(host), Hosts.address(host), null, settings).start();
    }

    /** With {@code compare}, the last replica's digest is checked too, which takes longer than the fill. */
    Run fill(int count, boolean underWrites, boolean compare) throws Exception {
        try {
            List<RedisServer> replicas = IntStream.rangeClosed(1, count)
                    .mapToObj(host -> own(startRedis(host, kind.valkey())))
                    .toList();
            prepare();
            long forks = master.count("total_forks");
            Run run;
            try (Writer writer = underWrites ? new Writer(master.connect(), 20_000, Duration.ofMillis(2)) : null) {
                run = time(replicas);
            }
            assertThat(master.count("total_forks") - forks).as("forks").isEqualTo(kind == Kind.FROM_REPLICA ? 0 : 1);
            for (RedisServer replica : replicas) {
                replica.awaitCaughtUpWith(master);
                assertThat(replica.ask(Jedis::dbSize)).isEqualTo(master.ask(Jedis::dbSize));
            }
            if (compare) {
                assertThat(Stream.of(master, replicas.getLast())
                                .parallel()
                                .map(RedisServer::digest)
                                .distinct())
                        .hasSize(1);
            }
            return run;
        } finally {
            pulls.clear();
            helpers.clear();
            while (!running.isEmpty()) {
                running.pop().close();
            }
            Eventually.holds("the master to be alone", () -> master.count("connected_slaves") == 0);
        }
    }

    private Run time(List<RedisServer> replicas) {
        long online = master.count("connected_slaves") + replicas.size();
        long bytes = hosts.sentBytes(MASTER);
        double mastersCpu = mastersCpu();
        double helpersCpu = helpersCpu();
        LatencyProbe latency = own(new LatencyProbe(master.connect()));
        long start = System.nanoTime();
        request(replicas);
        double joinerMiB = awaitOnline(replicas, online);
        double seconds = (System.nanoTime() - start) / 1e9;
        List<Long> getNanos = latency.nanos();
        Eventually.holds("the fork to end", () -> master.count("rdb_bgsave_in_progress") == 0);
        boolean direct = pulls.stream()
                        .filter(pull -> pull.endsWith(0).contains("directly"))
                        .count()
                > 0;
        Cost cost = new Cost(
                mastersCpu() - mastersCpu,
                helpersCpu() - helpersCpu,
                helpers.isEmpty() ? 0 : Usage.mebibytes(helpers.getLast().pid(), "VmHWM"),
                joinerMiB);
        return new Run(seconds, hosts.sentBytes(MASTER) - bytes, cost, getNanos, direct);
    }

    private <T extends AutoCloseable> T own(T resource) {
        running.push(resource);
        return resource;
    }

    private void prepare() throws IOException {
        boolean lzf = kind.ours() || kind == Kind.REDIS_LZF || kind == Kind.VALKEY_LZF;
        master.run(jedis -> jedis.configSet("rdbcompression", lzf ? "yes" : "no", "repl-diskless-sync-delay", "5"));
        if (kind.ours()) {
            serve(MASTER, master);
        }
        if (kind == Kind.FROM_REPLICA) {
            RedisServer source = own(startRedis(SOURCE_REPLICA, false));
            own(pull(SOURCE_REPLICA, MASTER, source, 1)).endsWith(0);
            serve(SOURCE_REPLICA, source);
        }
        if (kind == Kind.HOPS) {
            Commands.run("cc", "-O2", "-msse4.2", "-pthread", "-o", "target/hop", "e2e/src/test/c/hop.c");
            hop(MASTER, master.port());
            hop(1, LINK_PORT);
        }
    }

    private void serve(int host, RedisServer redis) {
        String listen = Hosts.address(host) + ":" + LINK_PORT;
        helpers.add(own(new Product(Hosts.on(host), "serve", "--redis", redis.address(), "--listen", listen))
                .awaitOutput("Listening")
                .process());
    }

    /** To that port on the master's host. */
    private void hop(int host, int port) throws IOException {
        List<String> command = new ArrayList<>(Hosts.on(host));
        command.addAll(List.of("target/hop", Hosts.address(host), Hosts.address(MASTER), "" + LINK_PORT, "" + port));
        Process hop = new ProcessBuilder(command).start();
        own(() -> Commands.kill(hop));
        assertThat(hop.inputReader().readLine()).isEqualTo("Listening");
        helpers.add(hop);
    }

    private Product pull(int host, int from, RedisServer redis, int wave) {
        return new Product(
                Hosts.on(host),
                "pull",
                "--from=" + Hosts.address(from) + ":" + LINK_PORT,
                "--redis=" + redis.address(),
                "--transport=" + (kind == Kind.TABLE ? "tcp" : "auto"),
                "--wave=" + wave);
    }

    private void request(List<RedisServer> replicas) {
        if (kind.ours()) {
            int from = kind == Kind.FROM_REPLICA ? SOURCE_REPLICA : MASTER;
            for (int i = 0; i < replicas.size(); i++) {
                pulls.add(own(pull(i + 1, from, replicas.get(i), replicas.size())));
            }
            return;
        }
        // All but the last queue up, and the last starts the fork they share, with no wait for Redis's timer.
        Consumer<Jedis> follow = jedis -> jedis.replicaof(Hosts.address(kind == Kind.HOPS ? 1 : MASTER), mastersPort());
        master.run(jedis -> jedis.configSet("repl-diskless-sync-delay", "60"));
        replicas.stream().skip(1).forEach(replica -> replica.run(follow));
        await("the queue", () -> master.count("connected_slaves") == replicas.size() - 1);
        try (Jedis last = replicas.getFirst().connect()) {
            master.run(jedis -> jedis.configSet("repl-diskless-sync-delay", "0"));
            follow.accept(last);
        }
    }

    private int mastersPort() {
        return kind == Kind.HOPS ? LINK_PORT : master.port();
    }

    /** Returns the peak memory of the largest joiner. */
    private double awaitOnline(List<RedisServer> replicas, long online) {
        DoubleAccumulator peak = new DoubleAccumulator(Math::max, 0);
        AtomicInteger looks = new AtomicInteger();
        for (RedisServer replica : replicas) {
            try (Jedis jedis = replica.connect()) {
                await("a replica", () -> {
                    if (!pulls.isEmpty()) {
                        Product pull = pulls.get(looks.getAndIncrement() % pulls.size());
                        peak.accumulate(Usage.mebibytes(pull.process().pid(), "VmHWM"));
                    }
                    String info = jedis.info("replication");
                    return info.contains("master_link_status:up") && info.contains("master_port:" + mastersPort());
                });
            }
        }
        try (Jedis jedis = master.connect()) {
            await("the master", () -> jedis.info("replication").split("state=online").length - 1 >= online);
        }
        return peak.get();
    }

    private static void await(String what, Callable<Boolean> condition) {
        Eventually.waiting(what)
                .atMost(Duration.ofMinutes(10))
                .pollInterval(LOOK_EVERY)
                .until(condition);
    }

    private double mastersCpu() {
        return Usage.cpuSeconds(master.pid())
                + (kind.ours() ? Usage.cpuSeconds(helpers.getFirst().pid()) : 0);
    }

    /** With the pulls that have ended, from their start. */
    private double helpersCpu() {
        return Usage.endedChildrensCpuSeconds()
                + helpers.stream()
                        .mapToDouble(helper -> Usage.cpuSeconds(helper.pid()))
                        .sum();
    }
}
