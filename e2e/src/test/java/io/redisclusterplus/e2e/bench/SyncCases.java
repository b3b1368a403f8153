package io.redisclusterplus.e2e.bench;

import static io.redisclusterplus.e2e.bench.Contender.Kind.AUTO;
import static io.redisclusterplus.e2e.bench.Contender.Kind.FROM_REPLICA;
import static io.redisclusterplus.e2e.bench.Contender.Kind.HOPS;
import static io.redisclusterplus.e2e.bench.Contender.Kind.REDIS;
import static io.redisclusterplus.e2e.bench.Contender.Kind.REDIS_LZF;
import static io.redisclusterplus.e2e.bench.Contender.Kind.TABLE;
import static io.redisclusterplus.e2e.bench.Contender.Kind.VALKEY;
import static io.redisclusterplus.e2e.bench.Contender.Kind.VALKEY_LZF;

import io.redisclusterplus.e2e.Product;
import io.redisclusterplus.e2e.bench.Contender.Cost;
import io.redisclusterplus.e2e.bench.Contender.Kind;
import io.redisclusterplus.e2e.bench.Contender.Run;
import io.redisclusterplus.testkit.Clients;
import io.redisclusterplus.testkit.Commands;
import io.redisclusterplus.testkit.DataSets;
import io.redisclusterplus.testkit.RedisServer;
import io.redisclusterplus.testkit.Report;
import io.redisclusterplus.testkit.Usage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import redis.clients.jedis.Jedis;

/**
 * The fill benchmarks. {@link SyncBench} runs them in namespaces of their own. {@code -Drcp.cases=REGEX},
 * {@code -Drcp.kinds=REGEX}, {@code -Drcp.replicas=REGEX} and
 * {@code -Drcp.runs=N} make a shorter run for tuning.
 */
class SyncCases {
    private static final int RUNS = Integer.getInteger("rcp.runs", 3);
    private static final Consumer<Jedis> FEW_IMAGES = jedis -> DataSets.images(jedis, 1000);
    private static final Consumer<Jedis> IMAGES = jedis -> DataSets.images(jedis, 10_000);
    private static final Consumer<Jedis> SHOP = jedis -> DataSets.shop(jedis, 200_000);
    private static final String CHARTED = "937 MB of images, 1 Gbit/s";

    private static final List<Case> CASES = List.of(
            new Case("94 MB of images, 100 Mbit/s", "100mbit", FEW_IMAGES, false)
                    .with(1, AUTO, REDIS, VALKEY)
                    .with(9, AUTO, FROM_REPLICA, REDIS, VALKEY)
                    .with(32, AUTO),
            new Case(CHARTED, "1gbit", IMAGES, false)
                    .with(1, AUTO, REDIS, VALKEY)
                    .with(3, AUTO, REDIS, VALKEY)
                    .with(9, AUTO, REDIS, VALKEY),
            new Case("937 MB of images, no shaping", "", IMAGES, false)
                    .with(1, AUTO, TABLE, HOPS, REDIS, VALKEY)
                    .with(3, AUTO, REDIS, VALKEY)
                    .with(9, AUTO, REDIS, VALKEY),
            new Case("5 million small keys, no shaping", "", SyncCases::smallKeys, false)
                    .with(1, AUTO, TABLE, HOPS, REDIS, REDIS_LZF, VALKEY, VALKEY_LZF),
            new Case("A shop, 1 Gbit/s", "1gbit", SHOP, false).with(3, AUTO, REDIS, REDIS_LZF, VALKEY, VALKEY_LZF),
            new Case("A shop under writes, no shaping", "", SHOP, true).with(1, AUTO, TABLE, REDIS, VALKEY),
            new Case("5 GB of images, no shaping", "", jedis -> DataSets.images(jedis, 53_400), false)
                    .with(1, AUTO, TABLE, REDIS));

    private record Case(
            String title, String rate, Consumer<Jedis> data, boolean underWrites, Map<Integer, List<Kind>> entries) {
        Case(String title, String rate, Consumer<Jedis> data, boolean underWrites) {
            this(title, rate, data, underWrites, new TreeMap<>());
        }

        Case with(int replicas, Kind... kinds) {
            if (Integer.toString(replicas).matches(System.getProperty("rcp.replicas", ".*"))) {
                entries.put(
                        replicas,
                        Stream.of(kinds)
                                .filter(kind -> kind.name().matches(System.getProperty("rcp.kinds", ".*")))
                                .filter(kind -> kind != HOPS
                                        || System.getProperty("os.arch").equals("amd64"))
                                .toList());
            }
            return this;
        }

        /** A peer that sends several copies over a shaped link takes what the link does, every time. */
        int runs(Kind kind, int replicas) {
            return !kind.ours() && !rate.isEmpty() && replicas > 1 ? 1 : RUNS;
        }
    }

    private static void smallKeys(Jedis jedis) {
        Clients.command(jedis, "DEBUG", "POPULATE", "5000000");
    }

    @Test
    void fill() throws Exception {
        Hosts hosts = new Hosts();
        Report report = new Report("sync");
        for (Case chosen : CASES) {
            if (chosen.title().matches(System.getProperty("rcp.cases", ".*"))) {
                report.table(
                        chosen.title(),
                        "Replicas",
                        "Time",
                        "Range",
                        "From the master",
                        "Master's CPU",
                        "Sidecars' CPU",
                        "GET p99",
                        "Source",
                        "Joiner");
                hosts.shape(chosen.rate());
                try (RedisServer redis = master(chosen, false);
                        RedisServer valkey = master(chosen, true)) {
                    measure(chosen, kind -> new Contender(kind, hosts, kind.valkey() ? valkey : redis), report);
                }
            }
        }
    }

    /** Null if no contender needs it. */
    private static RedisServer master(Case chosen, boolean valkey) {
        if (chosen.entries().values().stream().flatMap(List::stream).noneMatch(kind -> kind.valkey() == valkey)) {
            return null;
        }
        RedisServer master = Contender.startRedis(Contender.MASTER, valkey);
        master.run(chosen.data());
        return master;
    }

    /** The contenders take turns, so that the machine's moods fall on all alike. */
    private static void measure(Case chosen, Function<Kind, Contender> contenders, Report report) throws Exception {
        Map<String, Map<Integer, Double>> times = new LinkedHashMap<>();
        for (int replicas : chosen.entries().keySet()) {
            Map<Kind, List<Run>> runs = new LinkedHashMap<>();
            for (int round = 0; round < RUNS; round++) {
                for (Kind kind : chosen.entries().get(replicas)) {
                    if (round < chosen.runs(kind, replicas)) {
                        runs.computeIfAbsent(kind, any -> new ArrayList<>())
                                .add(contenders
                                        .apply(kind)
                                        .fill(replicas, chosen.underWrites(), round == 0 && kind.ours()));
                    }
                }
            }
            runs.forEach((kind, its) -> {
                times.computeIfAbsent(kind.title, any -> new TreeMap<>())
                        .put(replicas, Report.median(its, Run::seconds));
                row(report, kind, replicas, its);
            });
        }
        if (chosen.title().equals(CHARTED)) {
            Files.writeString(Report.FOLDER.resolve("sync.svg"), Chart.svg(chosen.title(), times));
        }
    }

    private static void row(Report report, Kind kind, int replicas, List<Run> runs) {
        double[] seconds = runs.stream().mapToDouble(Run::seconds).sorted().toArray();
        long direct = runs.stream().filter(Run::direct).count();
        List<Cost> costs = runs.stream().map(Run::cost).toList();
        report.row(
                kind.title + (direct == 0 ? "" : direct == runs.size() ? ": direct" : ": " + direct + " direct"),
                replicas,
                Report.seconds(Report.median(runs, Run::seconds)),
                seconds.length == 1
                        ? ""
                        : String.format(Locale.ROOT, "%.1f–%.1f", seconds[0], seconds[seconds.length - 1]),
                Math.round(Report.median(runs, Run::masterBytes) / 1e6) + " MB",
                Report.seconds(Report.median(costs, Cost::masterCpu)),
                kind.ours() || kind == HOPS ? Report.seconds(Report.median(costs, Cost::helpersCpu)) : "",
                String.format(
                        Locale.ROOT,
                        "%.1f ms",
                        LatencyProbe.p99Millis(runs.stream()
                                .flatMap(run -> run.getNanos().stream())
                                .toList())),
                kind.ours() ? Math.round(Report.median(costs, Cost::sourceMiB)) + " MiB" : "",
                kind.ours() ? Math.round(Report.median(costs, Cost::joinerMiB)) + " MiB" : "");
    }

    @Test
    void startAndIdle(@TempDir Path folder) throws IOException {
        Commands.run("ip", "link", "set", "lo", "up");
        Report report = new Report("sidecar");
        report.table("Command", "Start to listening", "Memory, idle");
        String token = Files.writeString(folder.resolve("token"), "t").toString();
        try (RedisServer redis = RedisServer.start("--user", "rcp-g", "on", ">t", "+@all")) {
            for (List<String> command : List.of(
                    List.of("serve"),
                    List.of(
                            "member",
                            "--name=n",
                            "--pod-uid=p",
                            "--group-uid=g",
                            "--token-file=" + token,
                            "--state-dir=" + folder,
                            "--http=127.0.0.1:0"))) {
                List<double[]> runs = new ArrayList<>();
                while (runs.size() < RUNS) {
                    long start = System.nanoTime();
                    String[] arguments = Stream.concat(
                                    command.stream(), Stream.of("--redis", redis.address(), "--listen", "127.0.0.1:0"))
                            .toArray(String[]::new);
                    try (Product sidecar = Product.start(arguments).awaitOutput("Listening")) {
                        double seconds = (System.nanoTime() - start) / 1e9;
                        LockSupport.parkNanos(Duration.ofSeconds(3).toNanos());
                        runs.add(new double[] {
                            seconds, Usage.mebibytes(sidecar.process().pid(), "VmRSS")
                        });
                    }
                }
                report.row(
                        command.getFirst(),
                        Report.seconds(Report.median(runs, run -> run[0])),
                        Math.round(Report.median(runs, run -> run[1])) + " MiB");
            }
        }
    }
}
