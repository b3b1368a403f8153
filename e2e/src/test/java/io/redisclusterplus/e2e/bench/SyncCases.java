package io.redisclusterplus.e2e.bench;

import io.redisclusterplus.e2e.Product;
import io.redisclusterplus.e2e.Report;
import io.redisclusterplus.e2e.bench.Contender.Kind;
import io.redisclusterplus.e2e.bench.Contender.Run;
import io.redisclusterplus.testkit.Clients;
import io.redisclusterplus.testkit.Commands;
import io.redisclusterplus.testkit.DataSets;
import io.redisclusterplus.testkit.RedisServer;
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
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import redis.clients.jedis.Jedis;

/**
 * The fill benchmarks. {@link SyncBench} runs them in namespaces of their own. {@code -Drcp.cases=REGEX},
 * {@code -Drcp.kinds=REGEX} and {@code -Drcp.runs=N} make a shorter run for tuning.
 */
class SyncCases {
    private static final int RUNS = Integer.getInteger("rcp.runs", 3);
    private static final List<Kind> RIVALS = List.of(Kind.RCP, Kind.REDIS, Kind.VALKEY);
    private static final List<Case> CASES = List.of(
            new Case(
                    "94 MB of images, 100 Mbit/s",
                    "100mbit",
                    jedis -> DataSets.images(jedis, 1000),
                    List.of(1, 9),
                    List.of(Kind.values())),
            new Case(
                    "937 MB of images, 1 Gbit/s",
                    "1gbit",
                    jedis -> DataSets.images(jedis, 10_000),
                    List.of(1, 2, 3, 9),
                    RIVALS),
            new Case("937 MB of images, no shaping", "", jedis -> DataSets.images(jedis, 10_000), List.of(1), RIVALS),
            new Case(
                    "5 million small keys, no shaping",
                    "",
                    jedis -> Clients.command(jedis, "DEBUG", "POPULATE", "5000000"),
                    List.of(1),
                    RIVALS));

    private record Case(String title, String rate, Consumer<Jedis> data, List<Integer> counts, List<Kind> kinds) {}

    @Test
    void fill() throws Exception {
        Hosts hosts = new Hosts();
        Report report = new Report("sync");
        for (Case chosen : CASES) {
            if (!chosen.title().matches(System.getProperty("rcp.cases", ".*"))) {
                continue;
            }
            report.table(
                    chosen.title(),
                    "Replicas",
                    "Time",
                    "Range",
                    "From the master",
                    "Master's CPU",
                    "GET p99",
                    "Source",
                    "Joiner");
            Map<String, Map<Integer, Double>> times = new LinkedHashMap<>();
            for (Kind kind : chosen.kinds()) {
                if (kind.name().matches(System.getProperty("rcp.kinds", ".*"))) {
                    times.put(kind.title, measure(chosen, kind, hosts, report));
                }
            }
            if (chosen.counts().size() > 2) {
                Files.writeString(Report.FOLDER.resolve("sync.svg"), Chart.svg(chosen.title(), times));
            }
        }
    }

    private static Map<Integer, Double> measure(Case chosen, Kind kind, Hosts hosts, Report report) throws Exception {
        Map<Integer, Double> times = new TreeMap<>();
        hosts.shape(chosen.rate());
        try (Contender contender = new Contender(kind, hosts, chosen.data())) {
            String title = contender.warmUp();
            for (int count : kind == Kind.RCP_FROM_REPLICA ? List.of(9) : chosen.counts()) {
                List<Run> runs = new ArrayList<>();
                while (runs.size() < RUNS) {
                    runs.add(contender.fill(count, runs.isEmpty()));
                }
                double[] seconds =
                        runs.stream().mapToDouble(Run::seconds).sorted().toArray();
                times.put(count, Report.median(runs, Run::seconds));
                report.row(
                        title,
                        count,
                        Report.seconds(times.get(count)),
                        String.format(Locale.ROOT, "%.1f–%.1f", seconds[0], seconds[RUNS - 1]),
                        String.format(Locale.ROOT, "%.1f MB", Report.median(runs, Run::masterBytes) / 1e6),
                        Report.seconds(Report.median(runs, Run::masterCpu)),
                        String.format(Locale.ROOT, "%.1f ms", runs.getFirst().p99Millis()),
                        kind == Kind.RCP ? Math.round(Report.median(runs, Run::sourceMiB)) + " MiB" : "",
                        kind.ours() ? Math.round(Report.median(runs, Run::joinerMiB)) + " MiB" : "");
            }
        }
        return times;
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
