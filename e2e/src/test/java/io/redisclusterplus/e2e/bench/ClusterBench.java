package io.redisclusterplus.e2e.bench;

import io.fabric8.kubernetes.api.model.Quantity;
import io.fabric8.kubernetes.api.model.ResourceRequirements;
import io.redisclusterplus.e2e.ClusterTest;
import io.redisclusterplus.e2e.cluster.Group;
import io.redisclusterplus.e2e.cluster.Sandbox;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.Report;
import io.redisclusterplus.testkit.Usage;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What scaling buys, and how long it takes, in the sandbox. */
class ClusterBench extends ClusterTest {
    private static final String QUOTA = "150m";

    @Test
    void scaleToReady() throws IOException {
        Report report = new Report("scale");
        report.table("kubectl scale, 94 MB of images", "Until Ready", "Sidecar's memory before");
        Group group = group("g", "{replicas: 1}").awaitReady();
        String digest = group.load(1000);
        for (int replicas : List.of(2, 10)) {
            List<Double> runs = new ArrayList<>();
            double idle = Usage.mebibytes(group.process("g-0", "sync").pid(), "VmRSS");
            while (runs.size() < 3) {
                long start = System.nanoTime();
                group.scale(replicas).awaitReady();
                runs.add((System.nanoTime() - start) / 1e9);
                group.assertEveryMemberHas(digest);
                group.scale(1).awaitReady();
            }
            report.row(
                    "1 to " + replicas + " replicas",
                    Report.seconds(Report.median(runs, run -> run)),
                    Math.round(idle) + " MiB");
        }
    }

    @Test
    void readsOfOneHotKey() throws IOException {
        Report report = new Report("hot-key");
        report.table("One hot key of 1 kB, " + QUOTA + " of CPU for each Redis", "GETs a second");
        String value = "x".repeat(1000);
        Group group = group("g", "{replicas: 0, resources: {limits: {cpu: " + QUOTA + "}}}")
                .awaitReady();
        group.redis("g-0", "set", "hot", value);
        for (int members : List.of(1, 2, 4)) {
            group.scale(members - 1).awaitReady();
            report.row(
                    "Redis Cluster Plus, " + members + (members == 1 ? " member" : " members"),
                    reads(namespace.get("service/g-read", "{.spec.clusterIP}"), "-a", group.password()));
        }
        namespace.kubectl("delete", "rcp", "g");

        List<String> masters = new ArrayList<>();
        for (int i = 0; i < 3; i++) {
            namespace.runPod(
                    "c" + i,
                    "cd /tmp; exec redis-server --protected-mode no --save '' --cluster-enabled yes",
                    pod -> pod.getContainers()
                            .getFirst()
                            .setResources(new ResourceRequirements(null, Map.of("cpu", new Quantity(QUOTA)), null)));
            masters.add(namespace.get("pod/c" + i, "{.status.podIP}") + ":6379");
        }
        Eventually.waiting("the cluster")
                .ignoreExceptions()
                .until(() -> group.redis(
                                "c0", ("--cluster create --cluster-yes " + String.join(" ", masters)).split(" "))
                        .contains("[OK]"));
        Eventually.holds(
                "the key", () -> group.redis("c0", "-c", "set", "hot", value).equals("OK"));
        // A cluster's client sends every read of a key to the one master that has its slot.
        int owner = IntStream.range(0, 3)
                .filter(i -> group.redis("c" + i, "dbsize").equals("1"))
                .findFirst()
                .orElseThrow();
        report.row("Redis Cluster, 3 masters", reads(masters.get(owner).split(":")[0]));
    }

    private long reads(String host, String... options) {
        String[] command = Stream.of(
                        Stream.of("run", "control", "redis-benchmark", "--csv", "-c", "64", "-n", "80000", "-h", host),
                        Stream.of(options),
                        Stream.of("get", "hot"))
                .flatMap(part -> part)
                .toArray(String[]::new);
        List<Double> runs = Stream.generate(() -> Sandbox.required(cluster).control(command))
                .limit(3)
                .map(csv -> Double.parseDouble(csv.lines().toList().getLast().split("\"")[3]))
                .toList();
        return Math.round(Report.median(runs, run -> run) / 100) * 100;
    }
}
