package io.redisclusterplus.cli.commands;

import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.client.dsl.base.PatchContext;
import io.fabric8.kubernetes.client.dsl.base.PatchType;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.api.WellKnown;
import io.redisclusterplus.cli.cluster.FailureException;
import io.redisclusterplus.cli.cluster.Kube;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import picocli.CommandLine.Command;

/** Does to each of a group's StatefulSets what {@code kubectl rollout restart} does, and can wait for the end. */
@Command(
        name = "restart",
        description = "Replaces every member's pod, one at a time and the master last, losing no write.")
final class RestartCommand extends RequestCommand {
    @Override
    void request(Kube kube, RedisClusterPlus group) throws InterruptedException {
        String own = group.getMetadata().getName();
        if (group.getSpec().onHold() || group.getSpec().hibernates()) {
            throw new FailureException(own + (group.getSpec().onHold() ? " is paused" : " hibernates"));
        }
        String time = Instant.now().truncatedTo(ChronoUnit.MILLIS).toString();
        markTemplates(kube, own, time);
        if (waiting.wanted()) {
            output.print(
                    waiting.until(() -> Optional.of(kube.group(own))
                                    .filter(now -> holds(now, "Ready") && everyPodIsFrom(kube, own, time)))
                            .orElseThrow(() -> new FailureException(
                                    own + " is still being restarted. For the cause: kubectl rcp status " + own)),
                    () -> own + " has been restarted\n");
        } else {
            output.print(group, () -> "restart of " + own + " requested\n");
        }
    }

    private static void markTemplates(Kube kube, String group, String time) {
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
