package io.redisclusterplus.e2e.bench;

import io.redisclusterplus.e2e.ClusterTest;
import io.redisclusterplus.e2e.cluster.Group;
import io.redisclusterplus.e2e.cluster.Sandbox;
import io.redisclusterplus.testkit.RedisServer;
import io.redisclusterplus.testkit.Report;
import io.redisclusterplus.testkit.Usage;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What groups cost that hold data and have no clients, on real pods and beside a plain Redis. */
class IdleBench extends ClusterTest {
    private static final int GROUPS = 6;
    private static final Duration SETTLING = Duration.ofSeconds(Integer.getInteger("rcp.settling", 120));
    private static final Duration WATCHED = Duration.ofSeconds(Integer.getInteger("rcp.watched", 60));
    private static final String PLAIN = "A plain Redis";

    @Test
    void idleGroups() throws Exception {
        Sandbox sandbox = Sandbox.required(cluster);
        Map<String, List<Long>> processes = new LinkedHashMap<>();
        List<Long> operators = operators(sandbox);
        List<Group> groups = IntStream.range(0, GROUPS)
                .mapToObj(index -> group("g" + index, "{replicas: 2}"))
                .toList();
        groups.forEach(group -> group.awaitReady().redis(group.master(), "debug", "populate", "100000"));
        for (String container : List.of("sync", "redis")) {
            String title = container.equals("sync") ? "Sidecar" : "Redis";
            processes.put(
                    title + " of a master",
                    groups.stream()
                            .map(group ->
                                    group.process(group.master(), container).pid())
                            .toList());
            processes.put(
                    title + " of a replica",
                    groups.stream()
                            .flatMap(group -> group.replicas().stream()
                                    .map(pod -> group.process(pod, container).pid()))
                            .toList());
        }
        processes.put("Operator pod, with " + 3 * GROUPS + " members", operators);

        try (RedisServer plain = RedisServer.start()) {
            processes.put(PLAIN, List.of(plain.pid()));
            Thread.sleep(SETTLING);
            Report report = new Report("idle");
            report.table("Process", "Millicores", "Highest", "Times a plain Redis", "Memory");
            report(report, processes);
            namespace.kubectl("delete", "rcp", "--all", "--cascade=foreground");
            Thread.sleep(SETTLING.dividedBy(2));
            report(report, Map.of("Operator pod, with no group", operators, PLAIN, List.of(plain.pid())));
        }
    }

    private List<Long> operators(Sandbox sandbox) {
        String containers = cluster.kubectl(
                "-n", "rcp-system", "get", "pods", "-o", "jsonpath={..containerStatuses[0].containerID}");
        return Stream.of(containers.split(" "))
                .map(container -> sandbox.processOf(container).pid())
                .toList();
    }

    private static void report(Report report, Map<String, List<Long>> processes) throws Exception {
        Map<Long, Double> millicores = new LinkedHashMap<>();
        processes.values().forEach(pids -> pids.forEach(pid -> millicores.put(pid, Usage.cpuSeconds(pid))));
        Thread.sleep(WATCHED);
        millicores.replaceAll((pid, before) -> (Usage.cpuSeconds(pid) - before) * 1000 / WATCHED.toSeconds());

        double plain = millicores.get(processes.get(PLAIN).getFirst());
        processes.forEach((title, pids) -> {
            double mean = pids.stream().mapToDouble(millicores::get).average().orElseThrow();
            double highest = pids.stream().mapToDouble(millicores::get).max().orElseThrow();
            report.row(
                    title,
                    String.format(Locale.ROOT, "%.1f", mean),
                    String.format(Locale.ROOT, "%.1f", highest),
                    Report.times(mean / plain),
                    Math.round(Report.median(pids, pid -> Usage.mebibytes(pid, "VmRSS"))) + " MiB");
        });
    }
}
