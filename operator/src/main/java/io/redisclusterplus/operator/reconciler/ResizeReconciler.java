package io.redisclusterplus.operator.reconciler;

import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.redisclusterplus.operator.decision.PodState;
import io.redisclusterplus.operator.decision.Problem;
import io.redisclusterplus.operator.decision.ReplicaSet;
import io.redisclusterplus.operator.decision.Resizes;
import io.redisclusterplus.operator.kube.Caches;
import io.redisclusterplus.operator.kube.GroupApi;
import io.redisclusterplus.operator.kube.ProblemException;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.operator.objects.RedisConfig;
import io.redisclusterplus.operator.objects.RedisResources;
import io.redisclusterplus.operator.observe.PodStates;
import io.redisclusterplus.operator.status.GroupEvent;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Gives running pods the spec's resources, and keeps a container that the data would not fit in from being made. */
record ResizeReconciler(Names names, Caches caches, GroupApi api, LimitDecreases decreases) {
    /** Whether the spec's memory limit is a decrease that must not begin. */
    boolean mustWait(ReplicaSet group, StatefulSet workload) {
        RedisConfig config = RedisConfig.of(names.resource().getSpec());
        long present = Math.max(
                RedisResources.in(workload.getSpec().getTemplate().getSpec()).memoryLimit(),
                group.master()
                        .flatMap(master -> caches.pod(names, master.pod()))
                        .map(PodStates::redisMemoryLimit)
                        .orElse(0L));
        if (config.memoryLimit() >= present) {
            decreases.forget(names.workload());
            return false;
        }
        boolean stale = Resizes.sample(group)
                .filter(latest -> !decreases.measuredSince(names.workload(), config.memoryLimit(), latest))
                .isPresent();
        return stale || !Resizes.mayShrinkTo(config.capacity(), group);
    }

    /** Why it waits, if that holds a change up. An autoscaler may have made the pods larger than the spec for good. */
    Optional<Problem> obstacle(ReplicaSet group) {
        RedisConfig config = RedisConfig.of(names.resource().getSpec());
        return Resizes.dataBytes(group)
                .filter(any -> !Resizes.mayShrinkTo(config.capacity(), group))
                .filter(any -> group.members().stream()
                        .anyMatch(member ->
                                member.pod().outdated() || member.pod().resize() == PodState.Resize.SHRINK))
                .map(bytes -> new Problem(
                        "WouldNotFit",
                        "No pod of " + names.workload() + " was changed: its data takes about "
                                + mebibytes(bytes) + " MiB, and a memory limit of "
                                + mebibytes(config.memoryLimit()) + " MiB holds " + (config.capacity() >> 20)
                                + " MiB. Raise spec.resources.limits.memory, delete keys,"
                                + " or let a lower spec.config.maxmemory evict them"));
    }

    private static long mebibytes(long bytes) {
        return Math.ceilDiv(bytes, 1 << 20);
    }

    void resize(ReplicaSet group) {
        Resizes.due(group).forEach(state -> caches.pod(names, state).ifPresent(this::resize));
    }

    private void resize(Pod pod) {
        RedisResources wanted = RedisResources.wanted(names);
        String name = pod.getMetadata().getName();
        Map<String, String> note = Map.of(Names.RESOURCES_ANNOTATION, wanted.text());
        GroupEvent news = new GroupEvent(false, "ResizingPod", "Resizing " + name + " in place");
        try {
            api.resize(pod, wanted.given());
        } catch (KubernetesClientException e) {
            if (!Set.of(400, 403, 404, 422).contains(e.getCode())) {
                throw e;
            }
            note = Map.of(Names.REFUSED_RESOURCES_ANNOTATION, wanted.text());
            news = new GroupEvent(
                    false,
                    "ResizeRefused",
                    name + " cannot be resized in place, so it is replaced: " + ProblemException.why(e));
        }
        api.annotate(pod, note);
        api.recordEvent(news);
    }
}
