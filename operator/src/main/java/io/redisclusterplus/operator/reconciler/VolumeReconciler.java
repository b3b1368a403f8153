package io.redisclusterplus.operator.reconciler;

import static java.util.Objects.requireNonNull;

import io.fabric8.kubernetes.api.model.DeletionPropagation;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.Quantity;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.redisclusterplus.api.Storage;
import io.redisclusterplus.operator.decision.Problem;
import io.redisclusterplus.operator.decision.Topology;
import io.redisclusterplus.operator.decision.Volumes;
import io.redisclusterplus.operator.kube.Caches;
import io.redisclusterplus.operator.kube.GroupApi;
import io.redisclusterplus.operator.kube.ProblemException;
import io.redisclusterplus.operator.objects.Adoption;
import io.redisclusterplus.operator.objects.MemberClaim;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.operator.objects.RedisConfig;
import io.redisclusterplus.operator.objects.Workloads;
import io.redisclusterplus.operator.status.GroupEvent;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a group's volumes. Only this class deletes a claim, and only one that this group has read and then scaled away,
 * or one that never had a volume. Kubernetes deletes the others with the resource, if the spec says so.
 */
record VolumeReconciler(Names names, Caches caches, KubernetesClient client, GroupApi api) {

    void deleteSpare(Topology topology) {
        for (MemberClaim member : caches.claims(names)) {
            boolean unused = names.owns(member.claim())
                    && caches.named(Pod.class, names, member.pod()).isEmpty()
                    && caches.workload(names, member.shard())
                            .filter(set -> member.ordinal() < set.getSpec().getReplicas())
                            .isEmpty();
            if (unused
                    && topology.replicaSets().stream()
                            .filter(set -> set.shard().equals(member.shard()))
                            .anyMatch(set -> member.ordinal()
                                    >= Volumes.spareFrom(topology, set).orElse(Integer.MAX_VALUE))) {
                api.delete(member.claim());
                api.recordEvent(new GroupEvent(
                        false, "VolumeDeleted", "Deleted the volume of " + member.pod() + ", which was scaled away"));
            }
        }
    }

    /**
     * A StatefulSet's claim template cannot change, so one with another is deleted without its pods, and the
     * next pass makes it anew. Says whether it is still in the way.
     */
    boolean deleteIfClaimTemplateChanged(StatefulSet wanted) {
        Optional<StatefulSet> outgrown = caches.workload(names, names.shard())
                .filter(set -> set.isMarkedForDeletion() || !templates(set).equals(templates(wanted)));
        // The cache may still show the one that has been replaced.
        outgrown.map(set -> client.resource(set).get())
                .filter(set -> !set.isMarkedForDeletion() && !templates(set).equals(templates(wanted)))
                .ifPresent(set -> client.resource(set)
                        .withPropagationPolicy(DeletionPropagation.ORPHAN)
                        .delete());
        return outgrown.isPresent();
    }

    private record ClaimTemplate(long size, @Nullable String storageClass) {}

    private static List<ClaimTemplate> templates(StatefulSet set) {
        return set.getSpec().getVolumeClaimTemplates().stream()
                .map(claim -> new ClaimTemplate(size(claim), claim.getSpec().getStorageClassName()))
                .toList();
    }

    /**
     * For a StatefulSet that is about to be made. A claim that waits for a class which the spec no longer asks for
     * would keep its pod waiting for ever. One that is being restored or cloned has data to come, and stays.
     */
    void deleteUnbound() {
        Optional<Storage> storage = names.resource().getSpec().volumes();
        for (MemberClaim member : caches.claims(names)) {
            PersistentVolumeClaim claim = member.claim();
            boolean unwanted = storage.filter(wanted -> Objects.equals(
                            wanted.storageClassName(), claim.getSpec().getStorageClassName()))
                    .isEmpty();
            boolean blank = claim.getSpec().getDataSource() == null
                    && claim.getSpec().getDataSourceRef() == null
                    && !claim.getMetadata().getLabels().containsKey(Adoption.VELERO_LABEL);
            if (member.shard().equals(names.shard()) && !member.bound() && blank && unwanted) {
                api.delete(claim);
                caches.named(Pod.class, names, member.pod())
                        .filter(MemberClaim::isMountedBy)
                        .ifPresent(api::delete);
            }
        }
    }

    /** Why that pod's claim has no volume, if it has none and the cause is known. */
    Optional<Problem> whyUnbound(String pod) {
        return caches.claims(names).stream()
                .filter(member -> member.pod().equals(pod) && !member.bound())
                .map(MemberClaim::claim)
                .findFirst()
                .flatMap(claim -> Optional.of("the cluster has no default StorageClass")
                        .filter(any -> claim.getSpec().getStorageClassName() == null)
                        .or(() -> api.lastWarning(claim.getMetadata().getUid(), Instant.EPOCH)))
                .map(why -> new Problem(
                        Problem.NO_VOLUME,
                        pod + " has no volume: " + why + ". Name a StorageClass in spec.storage.storageClassName,"
                                + " or set spec.storage.enabled to false to keep the data in memory only"));
    }

    private static long size(PersistentVolumeClaim claim) {
        return RedisConfig.bytes(
                requireNonNull(claim.getSpec().getResources().getRequests().get("storage")));
    }

    /** Returns why a volume cannot grow, if one cannot. */
    Optional<String> grow() {
        Quantity size = Workloads.volumeSize(names.resource().getSpec());
        String refusal = null;
        for (PersistentVolumeClaim claim : caches.allWithGroupName(PersistentVolumeClaim.class, names)) {
            if (size(claim) < RedisConfig.bytes(size)
                    && !claim.isMarkedForDeletion()
                    && claim.getSpec().getVolumeName() != null) {
                try {
                    api.changeSpec(claim, Map.of("resources", Map.of("requests", Map.of("storage", size))));
                } catch (KubernetesClientException e) {
                    refusal = ProblemException.why(e)
                            + ". To get a larger one, delete one replica's claim and pod at a time";
                }
            }
        }
        return Optional.ofNullable(refusal);
    }
}
