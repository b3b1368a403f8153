package io.redisclusterplus.simulation;

import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.api.model.ContainerStatusBuilder;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodBuilder;
import io.fabric8.kubernetes.api.model.PodStatusBuilder;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.dsl.base.PatchContext;
import io.fabric8.kubernetes.client.dsl.base.PatchType;
import io.redisclusterplus.api.WellKnown;
import io.redisclusterplus.sync.settings.GroupToken;
import io.redisclusterplus.time.Waits;
import io.redisclusterplus.wire.PodContract;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.locks.LockSupport;

/**
 * Stands in for the StatefulSet controller and the kubelets: it makes each StatefulSet's pods, runs them as simulated
 * members on loopback addresses and by the wall clock, and keeps their status.
 */
final class Fleet implements AutoCloseable {
    /** A Redis that no sidecar talks to is still stepped this often, for its timeouts and its replication. */
    private static final int STEPS_BETWEEN_TICKS = 10;

    private final KubernetesClient client;
    private final Path folder;
    private final GroupToken redisToken;
    private final Map<String, Group> groups = new ConcurrentSkipListMap<>();
    private final long start = System.nanoTime();
    private final Thread clock = Thread.ofVirtual().unstarted(this::runClock);
    private final ExecutorService kubelets = Executors.newFixedThreadPool(4);

    /** One group's members, by their pods' names. */
    record Group(World world, Map<String, FleetMember> members, Map<String, Boolean> shownReady) {}

    Fleet(KubernetesClient client, Path folder) throws IOException {
        this.client = client;
        this.folder = folder;
        redisToken = World.tokenIn(folder);
        clock.start();
    }

    Map<String, Group> groups() {
        return groups;
    }

    void run(StatefulSet workload) throws IOException {
        String name = workload.getMetadata().getName();
        GroupToken token = tokenOf(workload);
        Group group = new Group(new World(groups.size(), redisToken), new TreeMap<>(), new ConcurrentHashMap<>());
        group.world().scheduler.now = millis();
        for (int ordinal = 0; ordinal < workload.getSpec().getReplicas(); ordinal++) {
            String address = "127.1." + groups.size() + "." + (ordinal + 1);
            PodModel model =
                    new PodModel(group.world(), address, OptionalInt.empty(), ordinal, new Host.Disk(false, false));
            group.world().pods.put(model.name(), model);
            Pod pod = client.resource(podOf(workload, ordinal)).create();
            group.members()
                    .put(
                            pod.getMetadata().getName(),
                            new FleetMember(
                                    group.world(), model, pod.getMetadata().getUid(), token));
            showStatus(pod.getMetadata().getName(), model, false);
        }
        groups.put(name, group);
    }

    private GroupToken tokenOf(StatefulSet workload) throws IOException {
        Path secrets =
                Files.createDirectory(folder.resolve(workload.getMetadata().getName()));
        Map<String, String> data = client.secrets()
                .withName(workload.getMetadata().getName() + "-internal")
                .require()
                .getData();
        for (String key : List.of("token", PodContract.OPERATOR_PUBLIC_KEY)) {
            Files.write(secrets.resolve(key), Base64.getDecoder().decode(data.get(key)));
        }
        return new GroupToken(
                workload.getMetadata().getOwnerReferences().getFirst().getUid(), secrets.resolve("token"), null);
    }

    private static Pod podOf(StatefulSet workload, int ordinal) {
        String name = workload.getMetadata().getName() + "-" + ordinal;
        return new PodBuilder()
                .withNewMetadataLike(workload.getSpec().getTemplate().getMetadata())
                .withName(name)
                .addToLabels("statefulset.kubernetes.io/pod-name", name)
                .endMetadata()
                .withNewSpecLike(workload.getSpec().getTemplate().getSpec())
                .withNodeName("node-" + ordinal)
                .endSpec()
                .build();
    }

    private void showStatus(String name, PodModel model, boolean ready) {
        String now = Instant.now().truncatedTo(ChronoUnit.SECONDS).toString();
        PodStatusBuilder status = new PodStatusBuilder()
                .withPhase("Running")
                .withPodIP(model.address)
                .addNewCondition()
                .withType("Ready")
                .withStatus(ready ? "True" : "False")
                .withLastTransitionTime(now)
                .endCondition();
        for (String container : List.of(WellKnown.REDIS_CONTAINER, WellKnown.SIDECAR_CONTAINER)) {
            status.addToContainerStatuses(new ContainerStatusBuilder()
                    .withName(container)
                    .withReady(ready)
                    .withNewState()
                    .withNewRunning(now)
                    .endState()
                    .build());
        }
        client.pods()
                .withName(name)
                .subresource("status")
                .patch(
                        PatchContext.of(PatchType.JSON_MERGE),
                        client.getKubernetesSerialization().asJson(Map.of("status", status.build())));
    }

    private long millis() {
        return (System.nanoTime() - start) / 1_000_000;
    }

    private void runClock() {
        for (long step = 0; !Thread.currentThread().isInterrupted(); step++) {
            long began = millis();
            long turn = step;
            for (Group group : groups.values()) {
                boolean tick = turn++ % STEPS_BETWEEN_TICKS == 0;
                synchronized (group.world()) {
                    group.world().scheduler.now = millis();
                    if (tick || group.world().scheduler.anyDue()) {
                        group.world().stepMembers();
                    }
                }
                if (turn % (5 * STEPS_BETWEEN_TICKS) == 0) {
                    probe(group);
                }
            }
            LockSupport.parkNanos((began + Scheduler.STEP_MILLIS - millis()) * 1_000_000);
        }
    }

    private void probe(Group group) {
        group.members().forEach((name, member) -> {
            boolean ready = member.pod.sidecar.loop.ready();
            if (ready != requireNonNullElse(group.shownReady().put(name, ready), false)) {
                kubelets.execute(
                        () -> showStatus(name, member.pod, group.shownReady().get(name)));
            }
        });
    }

    @Override
    public void close() throws IOException {
        clock.interrupt();
        Waits.join(clock);
        kubelets.shutdownNow();
        for (Group group : groups.values()) {
            for (FleetMember member : group.members().values()) {
                member.close();
            }
        }
    }
}
