package io.redisclusterplus.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.informers.SharedIndexInformer;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.Report;
import io.redisclusterplus.testkit.Usage;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * One real operator with 250 groups of four members. Their sidecars' logic and links are real, and their Redis is the
 * simulation's. {@code make bench SUITE=fleet} runs it.
 */
class FleetBench {
    private static final int GROUPS = Integer.getInteger("groups", 250);
    private static final int MEMBERS = 4;
    private static final int AT_ONCE = Math.min(50, GROUPS);
    private static final int BATCH = 25;
    private static final Duration SETTLING = Duration.ofSeconds(Integer.getInteger("settling", 120));
    private static final Duration WATCHED = Duration.ofSeconds(60);
    private static final Duration UNTIL_IDLE = Duration.ofSeconds(8);
    private static final String RESOURCE = """
            apiVersion: redisclusterplus.io/v1alpha1
            kind: RedisClusterPlus
            metadata: {name: %s}
            spec: {replicas: %d, storage: {enabled: false}}
            """;

    private KubernetesClient client;
    private Fleet fleet;
    private SharedIndexInformer<RedisClusterPlus> resources;
    private SharedIndexInformer<Service> services;

    @Test
    void manyIdleGroupsAndTheirFailovers(@TempDir Path folder) throws Exception {
        Report report = new Report("fleet");
        report.table("Measure", "Result");
        try (ControlPlane plane = new ControlPlane(Path.of("..").toRealPath(), folder)) {
            client = plane.startApiServer();
            Process operator = plane.startOperator("512m");
            resources = client.resources(RedisClusterPlus.class).inform();
            services = client.services().inform();
            try (Fleet running = new Fleet(client, folder)) {
                fleet = running;
                addGroups(1);
                report.row("Failover, with one group", median(7));
                addGroups(GROUPS);
                Thread.sleep(SETTLING);
                double cpu = Usage.cpuSeconds(operator.pid());
                Thread.sleep(WATCHED);
                report.row(
                        "Operator's CPU, with " + GROUPS * MEMBERS + " idle members",
                        Math.round((Usage.cpuSeconds(operator.pid()) - cpu) * 1000 / WATCHED.toSeconds())
                                + " millicores");
                report.row("Failover beside them", median(7));
                List<Double> together = failOver(AT_ONCE);
                report.row(
                        AT_ONCE + " failovers at once",
                        Report.seconds(Report.median(together, Double::doubleValue)) + ", the last "
                                + Report.seconds(Collections.max(together)));
                report.row("Failovers that nothing called for", uncalledFor());
                assertThat(operator.isAlive()).as("the operator runs").isTrue();
                report.row(
                        "Operator's peak resident memory",
                        Math.round(Usage.mebibytes(operator.pid(), "VmHWM")) + " MiB");
            }
        }
    }

    private void addGroups(int total) throws IOException {
        while (fleet.groups().size() < total) {
            List<String> names = IntStream.range(fleet.groups().size(), total)
                    .limit(BATCH)
                    .mapToObj("g%03d"::formatted)
                    .toList();
            names.forEach(name ->
                    client.resource(RESOURCE.formatted(name, MEMBERS - 1)).create());
            for (String name : names) {
                fleet.run(Eventually.waiting("a StatefulSet")
                        .until(() -> client.apps().statefulSets().withName(name).get(), Objects::nonNull));
            }
            awaitAllReady();
        }
    }

    private void awaitAllReady() {
        Eventually.waiting("every group")
                .untilAsserted(() -> assertThat(resources.getStore().list())
                        .hasSize(fleet.groups().size())
                        .allSatisfy(resource -> {
                            assertThat(resource.getStatus()).isNotNull();
                            assertThat(resource.getStatus().condition("Ready"))
                                    .hasValueSatisfying(ready -> assertThat(ready.holds())
                                            .as(ready.message())
                                            .isTrue());
                            assertThat(resource.getStatus().intent().voters()).hasSize(MEMBERS - 1);
                        }));
    }

    private long uncalledFor() {
        return fleet.groups().keySet().stream()
                .skip(AT_ONCE)
                .filter(name -> !routedTo(name).equals(name + "-0"))
                .count();
    }

    private String routedTo(String group) {
        return services.getStore()
                .getByKey("default/" + group + "-master")
                .getSpec()
                .getSelector()
                .getOrDefault("statefulset.kubernetes.io/pod-name", "");
    }

    private String median(int runs) throws InterruptedException {
        List<Double> seconds = new ArrayList<>();
        while (seconds.size() < runs) {
            seconds.addAll(failOver(1));
        }
        return Report.seconds(Report.median(seconds, Double::doubleValue));
    }

    /** From the death of each master's Redis until its Service leads to a member that takes writes. */
    private List<Double> failOver(int count) throws InterruptedException {
        Thread.sleep(UNTIL_IDLE);
        Map<String, String> lost = new TreeMap<>();
        fleet.groups().keySet().stream().limit(count).forEach(name -> lost.put(name, routedTo(name)));
        long start = System.nanoTime();
        lost.forEach((name, pod) -> change(name, pod, PodModel::killRedis));
        Map<String, Double> seconds = new HashMap<>();
        Eventually.waiting("new masters").pollInterval(Duration.ofMillis(5)).until(() -> {
            lost.keySet().stream()
                    .filter(name -> !seconds.containsKey(name) && takesWrites(name, lost.get(name)))
                    .forEach(name -> seconds.put(name, (System.nanoTime() - start) / 1e9));
            return seconds.size() == count;
        });
        lost.forEach((name, pod) -> change(name, pod, PodModel::restartWhatIsDown));
        Thread.sleep(Duration.ofSeconds(3));
        awaitAllReady();
        return List.copyOf(seconds.values());
    }

    private boolean takesWrites(String group, String formerMaster) {
        String pod = routedTo(group);
        FleetMember member = fleet.groups().get(group).members().get(pod);
        return !pod.equals(formerMaster)
                && member != null
                && member.pod.redis.isMaster()
                && !member.pod.redis.holdsWrites();
    }

    private void change(String name, String pod, Consumer<PodModel> change) {
        Fleet.Group group = fleet.groups().get(name);
        synchronized (group.world()) {
            change.accept(group.members().get(pod).pod);
        }
    }
}
