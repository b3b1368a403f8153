package io.redisclusterplus.operator.reconciler;

import io.fabric8.kubernetes.api.model.OwnerReference;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.redisclusterplus.api.Storage;
import io.redisclusterplus.api.WellKnown;
import io.redisclusterplus.operator.decision.GroupSnapshot;
import io.redisclusterplus.operator.decision.MemberState;
import io.redisclusterplus.operator.kube.Caches;
import io.redisclusterplus.operator.kube.GroupApi;
import io.redisclusterplus.operator.kube.ObjectApi;
import io.redisclusterplus.operator.kube.OwnedObjects;
import io.redisclusterplus.operator.kube.ProblemException;
import io.redisclusterplus.operator.objects.MemberClaim;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.operator.policy.TenantPolicy;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Decides which claims are a group's, and keeps the owners that let Kubernetes delete them and the password. */
record ClaimOwnership(Names names, Caches caches, KubernetesClient client, GroupApi api) {
    void protect(Storage storage, GroupSnapshot group) {
        labelClaimsInUse(group);
        for (MemberClaim member : caches.claims(names)) {
            PersistentVolumeClaim claim = member.claim();
            List<OwnerReference> owners = new ArrayList<>(claim.getMetadata().getOwnerReferences());
            boolean owned = owners.removeIf(owner -> owner.getUid().equals(names.resourceUid()));
            if (!names.owns(claim)) {
                if (readers(group).anyMatch(member.pod()::equals)) {
                    api.changeMetadata(claim, Map.of("labels", Map.of(Names.UID_LABEL, names.uid())));
                }
            } else if (owned != storage.deleteWithResource()) {
                OwnedObjects.checkMayOwn(client, names, claim);
                owners.addAll(owned ? List.of() : List.of(names.asOwner()));
                api.changeMetadata(claim, Map.of("ownerReferences", owners));
            }
        }
        caches.named(Secret.class, names, names.generatedSecret()).ifPresent(this::keepWithTheClaims);
    }

    /** The pods whose Redis runs on its claim. */
    private Stream<String> readers(GroupSnapshot group) {
        return group.members().stream()
                .filter(member -> member.redis().isPresent()
                        && caches.pod(names, member.pod())
                                .filter(MemberClaim::isMountedBy)
                                .isPresent())
                .map(MemberState::name);
    }

    /** Kubernetes deletes an object with its last owner, so apps can log in for as long as the data is there. */
    private void keepWithTheClaims(Secret password) {
        List<OwnerReference> missing = caches.claims(names).stream()
                .map(MemberClaim::claim)
                .filter(owner -> !password.hasOwnerReferenceFor(owner))
                .map(Names::asOwner)
                .toList();
        if (missing.isEmpty()) {
            return;
        }

        List<OwnerReference> owners = new ArrayList<>(password.getMetadata().getOwnerReferences());
        owners.addAll(missing);
        api.changeMetadata(password, Map.of("ownerReferences", owners));
    }

    /** Refuses to go on if one of those pods would be made, and would get a claim that is not the group's to take. */
    void checkLeftovers(TenantPolicy policy, int fromOrdinal, int toOrdinal) {
        if (names.resource().getSpec().volumes().isEmpty()) {
            return;
        }
        IntStream.range(fromOrdinal, toOrdinal)
                .mapToObj(ordinal -> names.workload() + "-" + ordinal)
                .filter(pod -> caches.named(Pod.class, names, pod)
                        .filter(MemberClaim::isMountedBy)
                        .isEmpty())
                .flatMap(pod -> claimOf(pod).stream())
                .flatMap(claim -> policy.ofLeftover(claim, names).stream())
                .findFirst()
                .ifPresent(refusal -> {
                    throw new ProblemException(refusal);
                });
    }

    /** A pod's claim, also one that lacks the group's labels and so is in no cache. */
    private Optional<PersistentVolumeClaim> claimOf(String pod) {
        String name = MemberClaim.nameFor(pod);
        return caches.named(PersistentVolumeClaim.class, names, name)
                .or(() -> ObjectApi.claim(client, names.namespace(), name));
    }

    /** A claim that was made by hand becomes the group's once a member runs on it. */
    private void labelClaimsInUse(GroupSnapshot group) {
        readers(group)
                .flatMap(pod -> claimOf(pod).stream())
                .filter(claim -> !claim.getMetadata().getLabels().containsKey(Names.UID_LABEL)
                        || !claim.getMetadata().getLabels().containsKey(WellKnown.CLUSTER_LABEL))
                .forEach(claim -> api.changeMetadata(
                        claim,
                        Map.of(
                                "labels",
                                Map.of(WellKnown.CLUSTER_LABEL, names.group(), Names.UID_LABEL, names.uid()))));
    }
}
