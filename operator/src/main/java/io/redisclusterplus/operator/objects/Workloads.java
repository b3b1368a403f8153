package io.redisclusterplus.operator.objects;

import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.OwnerReference;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaimBuilder;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodBuilder;
import io.fabric8.kubernetes.api.model.PodTemplateSpec;
import io.fabric8.kubernetes.api.model.Quantity;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.apps.StatefulSetBuilder;
import io.fabric8.kubernetes.api.model.apps.StatefulSetPersistentVolumeClaimRetentionPolicy;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudgetBuilder;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudgetSpecBuilder;
import io.redisclusterplus.api.RedisClusterPlusSpec;
import io.redisclusterplus.api.Storage;
import java.util.List;
import java.util.Map;

/** The StatefulSet that keeps a group's pods in being, and their disruption budget. */
public final class Workloads {
    private Workloads() {}

    /** Pods start together so that they can share a snapshot, and are replaced only when the operator deletes them. */
    public static StatefulSet statefulSet(Names names, PodTemplateSpec template, int pods) {
        StatefulSet set = new StatefulSetBuilder()
                .withMetadata(names.metadata(names.workload()))
                .withNewSpec()
                .withReplicas(pods)
                .withServiceName(names.membersService())
                .withPodManagementPolicy("Parallel")
                .withNewUpdateStrategy()
                .withType("OnDelete")
                .endUpdateStrategy()
                .withNewSelector()
                .withMatchLabels(names.selector())
                .endSelector()
                .withTemplate(template)
                .endSpec()
                .build();
        RedisClusterPlusSpec spec = names.resource().getSpec();
        Storage storage = spec.volumes().orElse(null);
        if (storage != null) {
            set.getSpec().setVolumeClaimTemplates(List.of(claimTemplate(storage, volumeSize(spec))));
            // Anybody may scale or delete a StatefulSet, so none decides when a volume goes.
            set.getSpec()
                    .setPersistentVolumeClaimRetentionPolicy(
                            new StatefulSetPersistentVolumeClaimRetentionPolicy("Retain", "Retain"));
        }
        return set;
    }

    /** While an AOF is rewritten, the volume holds the old one, which has grown to twice the data, and the new. */
    public static Quantity volumeSize(RedisClusterPlusSpec spec) {
        return spec.volumes()
                .map(Storage::size)
                .orElseGet(() ->
                        new Quantity(Math.ceilDiv(RedisConfig.memoryLimitOf(spec.resources()) * 3, 1L << 30) + "Gi"));
    }

    private static PersistentVolumeClaim claimTemplate(Storage storage, Quantity size) {
        return new PersistentVolumeClaimBuilder()
                .withNewMetadata()
                .withName(Containers.DATA_VOLUME)
                .endMetadata()
                .withNewSpec()
                .withAccessModes("ReadWriteOnce")
                .withStorageClassName(storage.storageClassName())
                .withNewResources()
                .addToRequests("storage", size)
                .endResources()
                .endSpec()
                .build();
    }

    /** A pod as the StatefulSet's controller would make it. */
    public static Pod pod(StatefulSet set, int ordinal) {
        String name = set.getMetadata().getName() + "-" + ordinal;
        PodTemplateSpec template = set.getSpec().getTemplate();
        return new PodBuilder()
                .withNewMetadataLike(template.getMetadata())
                .withName(name)
                .withNamespace(set.getMetadata().getNamespace())
                .addToLabels(Names.POD_NAME_LABEL, name)
                .addToLabels("apps.kubernetes.io/pod-index", Integer.toString(ordinal))
                .withOwnerReferences(asOwner(set))
                .endMetadata()
                .withNewSpecLike(template.getSpec())
                .withHostname(name)
                .withSubdomain(set.getSpec().getServiceName())
                .addNewVolume()
                .withName(Containers.DATA_VOLUME)
                .withNewPersistentVolumeClaim(MemberClaim.nameFor(name), null)
                .endVolume()
                .endSpec()
                .build();
    }

    /** That pod's claim, as the StatefulSet's controller would make it. */
    public static PersistentVolumeClaim claim(StatefulSet set, String pod) {
        return new PersistentVolumeClaimBuilder()
                .withNewMetadata()
                .withName(MemberClaim.nameFor(pod))
                .withNamespace(set.getMetadata().getNamespace())
                .withLabels(set.getSpec().getSelector().getMatchLabels())
                .endMetadata()
                .withSpec(set.getSpec().getVolumeClaimTemplates().getFirst().getSpec())
                .build();
    }

    public static OwnerReference asOwner(StatefulSet set) {
        return Names.asOwner(set).edit().withController(true).build();
    }

    public static PodDisruptionBudget disruptionBudget(Names names, int minAvailable, boolean guardsUnready) {
        return disruptionBudget(
                names.metadata(names.workload()),
                names.selector(),
                new PodDisruptionBudgetSpecBuilder()
                        .withNewMinAvailable(minAvailable)
                        .withUnhealthyPodEvictionPolicy(guardsUnready ? "IfHealthyBudget" : "AlwaysAllow"));
    }

    static PodDisruptionBudget disruptionBudget(
            ObjectMeta metadata, Map<String, String> selector, PodDisruptionBudgetSpecBuilder rule) {
        return new PodDisruptionBudgetBuilder()
                .withMetadata(metadata)
                .withSpec(rule.withNewSelector()
                        .withMatchLabels(selector)
                        .endSelector()
                        .build())
                .build();
    }
}
