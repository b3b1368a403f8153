package io.redisclusterplus.operator.objects;

import io.fabric8.kubernetes.api.model.IntOrString;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaimBuilder;
import io.fabric8.kubernetes.api.model.PodTemplateSpec;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.apps.StatefulSetBuilder;
import io.fabric8.kubernetes.api.model.apps.StatefulSetPersistentVolumeClaimRetentionPolicy;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudgetBuilder;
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
        Storage storage = names.resource().getSpec().storage();
        if (storage != null) {
            set.getSpec().setVolumeClaimTemplates(List.of(claim(storage)));
            // Anybody may scale or delete a StatefulSet, so none decides when a volume goes.
            set.getSpec()
                    .setPersistentVolumeClaimRetentionPolicy(
                            new StatefulSetPersistentVolumeClaimRetentionPolicy("Retain", "Retain"));
        }
        return set;
    }

    private static PersistentVolumeClaim claim(Storage storage) {
        return new PersistentVolumeClaimBuilder()
                .withNewMetadata()
                .withName(Containers.DATA_VOLUME)
                .endMetadata()
                .withNewSpec()
                .withAccessModes("ReadWriteOnce")
                .withStorageClassName(storage.storageClassName())
                .withNewResources()
                .addToRequests("storage", storage.size())
                .endResources()
                .endSpec()
                .build();
    }

    public static PodDisruptionBudget disruptionBudget(Names names, int mayBeUnavailable) {
        return disruptionBudget(names.metadata(names.workload()), names.selector(), mayBeUnavailable);
    }

    static PodDisruptionBudget disruptionBudget(
            ObjectMeta metadata, Map<String, String> selector, int mayBeUnavailable) {
        return new PodDisruptionBudgetBuilder()
                .withMetadata(metadata)
                .withNewSpec()
                .withMaxUnavailable(new IntOrString(mayBeUnavailable))
                .withUnhealthyPodEvictionPolicy("AlwaysAllow")
                .withNewSelector()
                .withMatchLabels(selector)
                .endSelector()
                .endSpec()
                .build();
    }
}
