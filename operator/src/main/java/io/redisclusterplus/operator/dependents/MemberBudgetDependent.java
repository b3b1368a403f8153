package io.redisclusterplus.operator.dependents;

import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import io.javaoperatorsdk.operator.api.reconciler.Ignore;
import io.redisclusterplus.operator.decision.Budget;
import io.redisclusterplus.operator.kube.OwnedObjects;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.operator.objects.Workloads;
import java.util.Optional;

/** The disruption budget of a group's members, or of one shard's. */
@Ignore
public final class MemberBudgetDependent extends GroupDependent<PodDisruptionBudget> {
    private final Budget budget;

    public MemberBudgetDependent(OwnedObjects objects, Budget budget) {
        super(PodDisruptionBudget.class, objects.names().workload(), objects);
        this.budget = budget;
    }

    @Override
    Optional<PodDisruptionBudget> wanted(Names names) {
        return Optional.of(Workloads.disruptionBudget(names, budget.minAvailable(), budget.guardsUnready()));
    }
}
