package io.redisclusterplus.e2e.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.e2e.ClusterTest;
import io.redisclusterplus.e2e.cluster.Group;
import io.redisclusterplus.e2e.cluster.Sandbox;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.Freeze;
import io.redisclusterplus.testkit.Report;
import io.redisclusterplus.testkit.Usage;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/**
 * One operator pod with 200 resources whose pods cannot be scheduled, beside one group that works and one that hangs.
 */
class OperatorBench extends ClusterTest {
    private static final int RESOURCES = Integer.getInteger("resources", 200);
    private static final Duration WATCHED = Duration.ofSeconds(60);

    @Test
    @Timeout(value = 20, unit = TimeUnit.MINUTES)
    void manyResourcesAndOneHungGroup() throws Exception {
        Sandbox sandbox = Sandbox.required(cluster);
        Report report = new Report("operator");
        report.table("Measure", "Result");
        cluster.scaleOperator(1);
        try {
            String container = cluster.kubectl(
                    "-n", "rcp-system", "get", "pods", "-o", "jsonpath={..containerStatuses[0].containerID}");
            ProcessHandle operator = sandbox.processOf(container);
            Group well = group("well", "{replicas: 1}");
            Group hung = group("hung", "{replicas: 1}").awaitReady();
            report.row("Switchover, with no other resources", switchover(well));

            long start = System.nanoTime();
            namespace.apply(IntStream.range(0, RESOURCES)
                    .mapToObj(i -> Group.yaml(
                            "idle-" + i,
                            "{storage: {enabled: false}, podTemplate: {spec: {nodeSelector: {pool: none}}}}"))
                    .collect(Collectors.joining("\n---\n")));
            Eventually.waiting("every status")
                    .atMost(Duration.ofMinutes(10))
                    .pollInterval(Duration.ofSeconds(3))
                    .until(() -> namespace
                                    .kubectl("get", "rcp")
                                    .lines()
                                    .filter(line -> line.contains("Unschedulable"))
                                    .count()
                            == RESOURCES);
            report.row(
                    "From apply until all " + RESOURCES + " have their objects and status",
                    Report.seconds((System.nanoTime() - start) / 1e9));
            double cpu = Usage.cpuSeconds(operator.pid());
            Thread.sleep(WATCHED);
            report.row(
                    "Operator's CPU from then on, in cores",
                    String.format(Locale.ROOT, "%.2f", (Usage.cpuSeconds(operator.pid()) - cpu) / WATCHED.toSeconds()));
            report.row("Switchover beside them", switchover(well));
            report.row("The same, while another group is frozen", whileFrozen(hung, well));
            assertThat(operator.isAlive()).as("the operator was not restarted").isTrue();
            report.row(
                    "Operator's peak resident memory, of 384 MiB",
                    Math.round(Usage.mebibytes(operator.pid(), "VmHWM")) + " MiB");
        } finally {
            namespace.kubectl("delete", "rcp", "--all", "--wait=false");
            cluster.scaleOperator(2);
        }
    }

    private static String whileFrozen(Group hung, Group well) {
        List<ProcessHandle> processes = hung.members().stream()
                .flatMap(pod -> Stream.of("redis", "sync").map(name -> hung.process(pod, name)))
                .toList();
        try (Freeze frozen = Freeze.of(processes)) {
            hung.awaitReason("Ready", "Unreachable");
            return switchover(well);
        }
    }

    /** From the request until the status names the new master: the median of three. */
    private static String switchover(Group group) {
        List<Double> seconds = new ArrayList<>();
        for (int run = 0; run < 3; run++) {
            String heir = group.awaitReady().replicas().getFirst();
            Eventually.holds(
                    "the last request to be answered",
                    () -> group.status().intent().requested() == null);
            LockSupport.parkNanos(Duration.ofSeconds(3).toNanos());
            long start = System.nanoTime();
            group.requestSwitchover(heir);
            group.await("the switchover", status -> heir.equals(status.master()));
            seconds.add((System.nanoTime() - start) / 1e9);
        }
        return Report.seconds(Report.median(seconds, Double::doubleValue));
    }
}
