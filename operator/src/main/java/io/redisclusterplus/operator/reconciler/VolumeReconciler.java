package io.redisclusterplus.operator.reconciler;

import static java.util.Objects.requireNonNull;

import io.fabric8.kubernetes.api.model.DeletionPropagation;
import io.fabric8.kubernetes.api.model.OwnerReference;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.redisclusterplus.api.Storage;
import io.redisclusterplus.api.WellKnown;
import io.redisclusterplus.operator.decision.GroupSnapshot;
import io.redisclusterplus.operator.decision.Topology;
import io.redisclusterplus.operator.decision.Volumes;
import io.redisclusterplus.operator.kube.Caches;
import io.redisclusterplus.operator.kube.GroupApi;
import io.redisclusterplus.operator.kube.OwnedObjects;
import io.redisclusterplus.operator.kube.ProblemException;
import io.redisclusterplus.operator.objects.MemberClaim;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.operator.objects.RedisConfig;
import io.redisclusterplus.operator.policy.TenantPolicy;
import io.redisclusterplus.operator.status.GroupEvent;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Keeps a group's volumes. Only this class deletes a claim, and only one that this group has read and then scaled away.
 * Kubernetes deletes the others with the resource, if the spec asks for that.
 */
record VolumeReconciler(Names names, Caches caches, KubernetesClient client, GroupApi api) {

    void protect(Storage storage, GroupSnapshot group) {
        labelClaimsInUse(group);
        for (MemberClaim member : caches.claims(names)) {
            PersistentVolumeClaim claim = member.claim();
            List<OwnerReference> owners = new ArrayList<>(claim.getMetadata().getOwnerReferences());
            boolean owned = owners.removeIf(owner -> owner.getUid().equals(names.resourceUid()));
            if (!names.owns(claim)) {
                if (group.members().stream()
                        .anyMatch(reader -> reader.name().equals(member.pod())
                                && reader.redis().isPresent())) {
                    api.changeMetadata(claim, Map.of("labels", Map.of(Names.UID_LABEL, names.uid())));
                }
            } else if (owned != storage.deleteWithResource()) {
                OwnedObjects.checkMayOwn(client, names, claim);
                owners.addAll(owned ? List.of() : List.of(names.asOwner()));
                api.changeMetadata(claim, Map.of("ownerReferences", owners));
            }
        }
    }

    /** Refuses to go on if one of those pods would be made, and would get a claim that is not the group's to take. */
    void checkLeftovers(TenantPolicy policy, int fromOrdinal, int toOrdinal) {
        if (names.resource().getSpec().storage() == null) {
            return;
        }
        IntStream.range(fromOrdinal, toOrdinal)
                .mapToObj(ordinal -> names.workload() + "-" + ordinal)
                .filter(pod -> caches.named(Pod.class, names, pod).isEmpty())
                .flatMap(pod -> claimOf(pod).stream())
                .flatMap(claim -> policy.ofLeftover(claim, names).stream())
                .findFirst()
                .ifPresent(refusal -> {
                    throw new ProblemException(refusal);
                });
    }

    /** Also one without the group's labels, which is in no cache. */
    private Optional<PersistentVolumeClaim> claimOf(String pod) {
        String name = MemberClaim.nameFor(pod);
        return caches.named(PersistentVolumeClaim.class, names, name)
                .or(() -> client
                        .persistentVolumeClaims()
                        .inNamespace(names.namespace())
                        .withField("metadata.name", name)
                        .list()
                        .getItems()
                        .stream()
                        .findFirst());
    }

    /** A claim that was made by hand becomes the group's once a member runs on it. */
    private void labelClaimsInUse(GroupSnapshot group) {
        group.members().stream()
                .filter(member -> member.redis().isPresent())
                .flatMap(member -> claimOf(member.name()).stream())
                .filter(claim -> !claim.getMetadata().getLabels().containsKey(Names.UID_LABEL)
                        || !claim.getMetadata().getLabels().containsKey(WellKnown.CLUSTER_LABEL))
                .forEach(claim -> api.changeMetadata(
                        claim,
                        Map.of(
                                "labels",
                                Map.of(WellKnown.CLUSTER_LABEL, names.group(), Names.UID_LABEL, names.uid()))));
    }

    void deleteSpare(Topology topology) {
        for (MemberClaim member : caches.claims(names)) {
            boolean unused = names.owns(member.claim())
                    && caches.named(Pod.class, names, member.pod()).isEmpty()
                    && caches.named(
                                    StatefulSet.class,
                                    names,
                                    names.ofShard(member.shard()).workload())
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
                    api.changeSpec(claim, Map.of("resources", Map.of("requests", Map.of("storage", storage.size()))));
                } catch (KubernetesClientException e) {
                    refusal = ProblemException.why(e)
                            + ". To get a larger one, delete one replica's claim and pod at a time";
                }
            }
        }
        return Optional.ofNullable(refusal);
    }
}
