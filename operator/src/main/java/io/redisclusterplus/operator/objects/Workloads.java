package io.redisclusterplus.operator.objects;

import io.fabric8.kubernetes.api.model.IntOrString;
import io.fabric8.kubernetes.api.model.PodTemplateSpec;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.apps.StatefulSetBuilder;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudgetBuilder;

/** The StatefulSet that keeps a group's pods in being, and their disruption budget. */
public final class Workloads {
    private Workloads() {}

    /** Pods start together so that they can share a snapshot, and are replaced only when the operator deletes them. */
    public static StatefulSet statefulSet(Names names, PodTemplateSpec template, int pods) {
        return new StatefulSetBuilder()
                .withMetadata(names.metadata(names.group()))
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
    }

    public static PodDisruptionBudget disruptionBudget(Names names, int mayBeUnavailable) {
        return new PodDisruptionBudgetBuilder()
                .withMetadata(names.metadata(names.group()))
                .withNewSpec()
                .withMaxUnavailable(new IntOrString(mayBeUnavailable))
                .withUnhealthyPodEvictionPolicy("AlwaysAllow")
                .withNewSelector()
                .withMatchLabels(names.selector())
                .endSelector()
                .endSpec()
                .build();
    }
}
