package io.redisclusterplus.operator.dependents;

import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import io.javaoperatorsdk.operator.api.reconciler.Ignore;
import io.redisclusterplus.operator.kube.OwnedObjects;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.operator.objects.Proxies;
import java.util.Optional;

/** The disruption budget of a group's proxies. */
@Ignore
public final class ProxyBudgetDependent extends GroupDependent<PodDisruptionBudget> {
    public ProxyBudgetDependent(OwnedObjects objects) {
        super(PodDisruptionBudget.class, objects.names().proxy(), objects);
    }

    @Override
    Optional<PodDisruptionBudget> wanted(Names names) {
        return Optional.ofNullable(names.resource().getSpec().proxy()).map(any -> Proxies.disruptionBudget(names));
    }
}
