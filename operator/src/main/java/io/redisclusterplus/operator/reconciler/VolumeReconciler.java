package io.redisclusterplus.operator.reconciler;

import static java.util.Objects.requireNonNull;

import io.fabric8.kubernetes.api.model.DeletionPropagation;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.fabric8.kubernetes.client.dsl.base.PatchContext;
import io.fabric8.kubernetes.client.dsl.base.PatchType;
import io.redisclusterplus.api.Storage;
import io.redisclusterplus.operator.kube.Caches;
import io.redisclusterplus.operator.kube.ProblemException;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.operator.objects.RedisConfig;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Makes volumes as large as the spec asks. */
record VolumeReconciler(Names names, Caches caches, KubernetesClient client) {
    /**
     * A StatefulSet's claim template cannot change, so one with an earlier size is deleted without its pods, and the
     * next pass makes it anew. Says whether it is still in the way.
     */
    boolean deleteIfClaimSizeChanged(StatefulSet wanted) {
        Optional<StatefulSet> outgrown = caches.named(
                        StatefulSet.class, names, wanted.getMetadata().getName())
                .filter(set -> set.isMarkedForDeletion() || !sizes(set).equals(sizes(wanted)));
        // The cache may still show the one that has been replaced.
        outgrown.map(set -> client.resource(set).get())
                .filter(set -> !set.isMarkedForDeletion() && !sizes(set).equals(sizes(wanted)))
                .ifPresent(set -> client.resource(set)
                        .withPropagationPolicy(DeletionPropagation.ORPHAN)
                        .delete());
        return outgrown.isPresent();
    }

    private static List<Long> sizes(StatefulSet set) {
        return set.getSpec().getVolumeClaimTemplates().stream()
                .map(VolumeReconciler::size)
                .toList();
    }

    private static long size(PersistentVolumeClaim claim) {
        return RedisConfig.bytes(
                requireNonNull(claim.getSpec().getResources().getRequests().get("storage")));
    }

    /** Returns why a volume cannot grow, if one cannot. */
    Optional<String> grow(Storage storage) {
        String refusal = null;
        for (PersistentVolumeClaim claim : caches.allWithGroupName(PersistentVolumeClaim.class, names)) {
            if (size(claim) < RedisConfig.bytes(storage.size())
                    && !claim.isMarkedForDeletion()
                    && claim.getSpec().getVolumeName() != null) {
                try {
                    client.resource(claim)
                            .patch(
                                    PatchContext.of(PatchType.JSON_MERGE),
                                    client.getKubernetesSerialization()
                                            .asJson(Map.of(
                                                    "spec",
                                                    Map.of(
                                                            "resources",
                                                            Map.of("requests", Map.of("storage", storage.size()))))));
                } catch (KubernetesClientException e) {
                    refusal = ProblemException.why(e)
                            + ". To get a larger one, delete one replica's claim and pod at a time";
                }
            }
        }
        return Optional.ofNullable(refusal);
    }
}
