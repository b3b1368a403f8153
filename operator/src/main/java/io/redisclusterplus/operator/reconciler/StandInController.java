package io.redisclusterplus.operator.reconciler;

import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.redisclusterplus.operator.kube.Caches;
import io.redisclusterplus.operator.objects.MemberClaim;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.operator.objects.Workloads;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Makes a StatefulSet's pods while volumes are being added to its running group.
 *
 * <p>Kubernetes's controller tries to put the claim into a pod that lacks it. That is refused, and the controller gives
 * up before it comes to the pods with higher ordinals. So until the last such pod has been replaced, it would make
 * neither a replacement nor a master's successor.
 */
record StandInController(Names names, Caches caches, KubernetesClient client) {
    /** Says whether Kubernetes's controller is stalled, so that this one had to stand in. */
    boolean createPodsIfNeeded() {
        Optional<StatefulSet> stalled = caches.named(StatefulSet.class, names, names.workload())
                .filter(set -> !set.isMarkedForDeletion()
                        && !set.getSpec().getVolumeClaimTemplates().isEmpty())
                .filter(set -> IntStream.range(0, set.getSpec().getReplicas())
                        .anyMatch(ordinal -> pod(ordinal)
                                .filter(pod -> !MemberClaim.isMountedBy(pod))
                                .isPresent()));
        stalled.ifPresent(
                set -> IntStream.range(0, set.getSpec().getReplicas()).forEach(ordinal -> create(set, ordinal)));
        return stalled.isPresent();
    }

    private Optional<Pod> pod(int ordinal) {
        return caches.named(Pod.class, names, names.workload() + "-" + ordinal);
    }

    private void create(StatefulSet set, int ordinal) {
        Optional<Pod> present = pod(ordinal);
        if (present.isPresent() && !MemberClaim.isMountedBy(present.get())) {
            return;
        }
        Pod pod = Workloads.pod(set, ordinal);
        PersistentVolumeClaim claim = Workloads.claim(set, pod.getMetadata().getName());
        if (caches.named(PersistentVolumeClaim.class, names, claim.getMetadata().getName())
                .isEmpty()) {
            createUnlessThere(claim);
        }
        if (present.isEmpty()) {
            createUnlessThere(pod);
        }
    }

    private void createUnlessThere(HasMetadata object) {
        try {
            client.resource(object).create();
        } catch (KubernetesClientException e) {
            if (e.getCode() != 409) {
                throw e;
            }
        }
    }
}
