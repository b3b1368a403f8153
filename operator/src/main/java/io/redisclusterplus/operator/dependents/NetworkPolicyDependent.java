package io.redisclusterplus.operator.dependents;

import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicy;
import io.javaoperatorsdk.operator.api.reconciler.Ignore;
import io.redisclusterplus.operator.kube.OwnedObjects;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.operator.objects.NetworkPolicies;
import java.util.Optional;

/** A group's NetworkPolicy. */
@Ignore
public final class NetworkPolicyDependent extends GroupDependent<NetworkPolicy> {
    private final String operatorNamespace;

    public NetworkPolicyDependent(OwnedObjects objects, String operatorNamespace) {
        super(NetworkPolicy.class, objects.names().group(), objects);
        this.operatorNamespace = operatorNamespace;
    }

    @Override
    Optional<NetworkPolicy> wanted(Names names) {
        return NetworkPolicies.of(names, operatorNamespace);
    }
}
