package io.redisclusterplus.e2e.bench;

import io.redisclusterplus.e2e.cluster.Cluster;
import io.redisclusterplus.e2e.cluster.Clusters;
import io.redisclusterplus.e2e.cluster.Namespace;
import io.redisclusterplus.e2e.cluster.Sandbox;
import io.redisclusterplus.e2e.faults.FaultFixture;
import io.redisclusterplus.e2e.faults.Ledger;
import io.redisclusterplus.e2e.faults.Load;
import io.redisclusterplus.e2e.faults.WriteHistory;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.Report;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/**
 * From a fault to the first write that a new master accepts, under load, as a client that reconnects at once sees it.
 */
@ExtendWith(Clusters.class)
class FailoverBench {
    private static final int RUNS = 3;
    /** They need no new group each, and vary more. */
    private static final int HANDOVERS = 9;

    private static final String REDIS = "redis-server --protected-mode no --save '' --repl-diskless-sync-delay 0"
            + " --maxmemory 40mb --maxmemory-policy volatile-lru --repl-backlog-size 8mb";

    @Test
    void besideSentinel(Cluster cluster) throws Exception {
        Sandbox sandbox = Sandbox.required(cluster);
        Report report = new Report("failover");
        report.table("Fault", "Redis Cluster Plus", "Sentinel, down after 1 s");
        report.row(
                "Killed process",
                median(RUNS, () -> ours(sandbox, false)),
                median(RUNS, () -> sentinel(sandbox, false)));
        report.row("Lost node", median(RUNS, () -> ours(sandbox, true)), median(RUNS, () -> sentinel(sandbox, true)));
    }

    @Test
    void plannedHandovers(Cluster cluster) throws Exception {
        Report report = new Report("handover");
        report.table("Planned change", "Longest pause in writes");
        try (FaultFixture fixture = FaultFixture.underLoad(Sandbox.required(cluster), "replicas: 2")) {
            report.row(
                    "A requested switchover",
                    median(
                            HANDOVERS,
                            () -> handOver(
                                    fixture,
                                    () -> fixture.group.requestSwitchover(
                                            fixture.group.replicas().getFirst()))));
            report.row(
                    "The master's pod is deleted",
                    median(
                            HANDOVERS,
                            () -> handOver(
                                    fixture,
                                    () -> fixture.group.namespace().kubectl("delete", "pod", fixture.group.master()))));
        }
    }

    private static Duration handOver(FaultFixture fixture, Runnable cause) {
        fixture.awaitWhole();
        fixture.awaitLoad();
        fixture.ledger().awaitWrites(300);
        long start = System.nanoTime();
        cause.run();
        fixture.ledger().awaitNewMaster(start);
        fixture.ledger().awaitWrites(300);
        return fixture.ledger().history().longestOutage("service", start).length();
    }

    private static String median(int runs, Callable<Duration> run) throws Exception {
        double[] seconds = new double[runs];
        for (int i = 0; i < runs; i++) {
            seconds[i] = run.call().toNanos() / 1e9;
        }
        Arrays.sort(seconds);
        return Report.seconds(seconds[runs / 2])
                + String.format(Locale.ROOT, " (%.2f–%.2f)", seconds[0], seconds[runs - 1]);
    }

    private static Duration ours(Sandbox sandbox, boolean wholeNode) throws Exception {
        try (FaultFixture fixture = FaultFixture.underLoad(sandbox, "replicas: 2")) {
            fixture.ledger().awaitWrites(300);
            String master = fixture.group.master();
            return strike(
                    sandbox,
                    fixture.ledger(),
                    fixture.group.process(master, "redis"),
                    wholeNode ? fixture.nodeOf(master) : null);
        }
    }

    private static Duration sentinel(Sandbox sandbox, boolean wholeNode) throws Exception {
        try (Namespace namespace = new Namespace(sandbox);
                Ledger ledger = new Ledger(sandbox, "", 1);
                Load load = new Load(sandbox, "")) {
            String master = start(namespace, "redis", 1, REDIS);
            List<String> members = new ArrayList<>(List.of(master));
            List<String> sentinels = new ArrayList<>();
            for (int node = 2; node <= 3; node++) {
                members.add(start(namespace, "redis", node, REDIS + " --replicaof " + master + " 6379"));
            }
            for (int node = 1; node <= 3; node++) {
                sentinels.add(start(
                        namespace,
                        "sentinel",
                        node,
                        "redis-server $(printf 'sentinel monitor peer " + master
                                + " 6379 2\\nsentinel down-after-milliseconds peer 1000\\n"
                                + "sentinel failover-timeout peer 5000\\n' >s.conf; echo s.conf) --sentinel"));
            }
            for (int node = 1; node <= 3; node++) {
                String pod = "sentinel-" + node;
                Eventually.holds(
                        "the sentinels to meet",
                        () -> namespace
                                .attempt("", "exec", pod, "--", "redis-cli", "-p", "26379", "info")
                                .output()
                                .contains("slaves=2,sentinels=3"));
            }
            ledger.aimAt("sentinel", String.join(",", sentinels), Duration.ofMillis(500));
            load.aimAt(members);
            load.awaitBusyAndFull();
            ledger.awaitWrites(300);
            ProcessHandle redis =
                    sandbox.processOf(namespace.get("pod/redis-1", "{..containerStatuses[0].containerID}"));
            return strike(sandbox, ledger, redis, wholeNode ? "node-1" : null);
        }
    }

    private static String start(Namespace namespace, String kind, int node, String command) {
        namespace.runPod(kind + "-" + node, "cd /tmp; exec " + command, pod -> {
            pod.setNodeName("node-" + node);
            pod.setRestartPolicy("Never");
        });
        return namespace.get("pod/" + kind + "-" + node, "{.status.podIP}");
    }

    /** The fault's moment is the old master's last answer, since cutting a node's power takes the sandbox a while. */
    private static Duration strike(Sandbox sandbox, Ledger ledger, ProcessHandle redis, String node) throws Exception {
        long start = System.nanoTime();
        try (AutoCloseable restore = node == null ? null : sandbox.killNodes(node)) {
            if (node == null) {
                redis.destroyForcibly();
            }
            ledger.awaitNewMaster(start);
            WriteHistory history = ledger.history();
            return history.longestOutage(history.acks().getFirst().route(), start)
                    .length();
        }
    }
}
