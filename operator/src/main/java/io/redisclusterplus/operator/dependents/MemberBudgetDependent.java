package io.redisclusterplus.operator.dependents;

import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import io.javaoperatorsdk.operator.api.reconciler.Ignore;
import io.redisclusterplus.operator.kube.OwnedObjects;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.operator.objects.Workloads;
import java.util.Optional;

/** The disruption budget of a group's members, or of one shard's. */
@Ignore
public final class MemberBudgetDependent extends GroupDependent<PodDisruptionBudget> {
    private final int mayBeUnavailable;

    public MemberBudgetDependent(OwnedObjects objects, int mayBeUnavailable) {
        super(PodDisruptionBudget.class, objects.names().workload(), objects);
        this.mayBeUnavailable = mayBeUnavailable;
    }

    @Override
    Optional<PodDisruptionBudget> wanted(Names names) {
        return Optional.of(Workloads.disruptionBudget(names, mayBeUnavailable));
    }
}
