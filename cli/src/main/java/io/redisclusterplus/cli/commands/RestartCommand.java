package io.redisclusterplus.cli.commands;

import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.client.dsl.base.PatchContext;
import io.fabric8.kubernetes.client.dsl.base.PatchType;
import io.redisclusterplus.api.GroupCondition;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.api.WellKnown;
import io.redisclusterplus.cli.cluster.FailureException;
import io.redisclusterplus.cli.cluster.Kube;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** Does to each of a group's StatefulSets what {@code kubectl rollout restart} does, and can wait for the end. */
@Command(
        name = "restart",
        description = "Replaces every member's pod, one at a time and the master last, losing no write.")
final class RestartCommand implements Callable<Integer> {
    private final KubectlRcp root;

    @Parameters(index = "0", paramLabel = "NAME", description = "The group.")
    private String name;

    @Mixin
    private Waiting waiting;

    @Mixin
    private Output output;

    RestartCommand(KubectlRcp root) {
        this.root = root;
    }

    @Override
    public Integer call() throws InterruptedException {
        try (Kube kube = root.connect()) {
            RedisClusterPlus group = kube.group(name);
            String own = group.getMetadata().getName();
            if (group.getSpec().onHold() || group.getSpec().hibernates()) {
                throw new FailureException(own + (group.getSpec().onHold() ? " is paused" : " hibernates"));
            }
            String time = Instant.now().truncatedTo(ChronoUnit.MILLIS).toString();
            request(kube, own, time);
            if (waiting.wanted()) {
                output.print(
                        waiting.until(() -> Optional.of(kube.group(own))
                                        .filter(now -> isReady(now) && everyPodIsFrom(kube, own, time)))
                                .orElseThrow(() -> new FailureException(
                                        own + " is still being restarted. For the cause: kubectl rcp status " + own)),
                        () -> own + " has been restarted\n");
            } else {
                output.print(group, () -> "restart of " + own + " requested\n");
            }
            return 0;
        }
    }

    private static void request(Kube kube, String group, String time) {
        List<StatefulSet> workloads = kube.client()
                .apps()
                .statefulSets()
                .inNamespace(kube.namespace())
                .withLabel(WellKnown.CLUSTER_LABEL, group)
                .list()
                .getItems();
        if (workloads.isEmpty()) {
            throw new FailureException(group + " has no pods yet");
        }
        String change = kube.client()
                .getKubernetesSerialization()
                .asJson(Map.of(
                        "spec",
                        Map.of(
                                "template",
                                Map.of(
                                        "metadata",
                                        Map.of("annotations", Map.of(WellKnown.RESTART_ANNOTATION, time))))));
        workloads.forEach(set -> kube.client().resource(set).patch(PatchContext.of(PatchType.JSON_MERGE), change));
    }

    private static boolean isReady(RedisClusterPlus group) {
        return Optional.ofNullable(group.getStatus())
                .flatMap(status -> status.condition("Ready"))
                .filter(GroupCondition::holds)
                .isPresent();
    }

    private static boolean everyPodIsFrom(Kube kube, String group, String time) {
        return kube
                .client()
                .pods()
                .inNamespace(kube.namespace())
                .withLabel(WellKnown.CLUSTER_LABEL, group)
                .list()
                .getItems()
                .stream()
                .allMatch(pod -> pod.getMetadata()
                        .getAnnotations()
                        .getOrDefault(WellKnown.RESTART_ANNOTATION, "")
                        .equals(time));
    }
}
