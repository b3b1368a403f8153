package io.redisclusterplus.operator.dependents;

import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicy;
import io.javaoperatorsdk.operator.api.reconciler.Ignore;
import io.redisclusterplus.operator.kube.OwnedObjects;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.operator.objects.NetworkPolicies;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** The NetworkPolicy that protects a sharded group's cluster bus. */
@Ignore
public final class BusPolicyDependent extends GroupDependent<NetworkPolicy> {
    private final OwnedObjects objects;
    private final boolean enabled;

    public BusPolicyDependent(OwnedObjects objects, boolean enabled) {
        super(NetworkPolicy.class, NetworkPolicies.busPolicyName(objects.names()), objects);
        this.objects = objects;
        this.enabled = enabled;
    }

    @Override
    Optional<NetworkPolicy> wanted(Names names) {
        if (!enabled || !NetworkPolicies.needsBusPolicy(names)) {
            return Optional.empty();
        }
        List<Map<String, String>> pods = Stream.concat(
                        objects.caches().all(StatefulSet.class, names).stream()
                                .map(set -> set.getSpec().getTemplate().getMetadata()),
                        objects.caches().all(Pod.class, names).stream().map(Pod::getMetadata))
                .map(ObjectMeta::getLabels)
                .toList();
        if (pods.isEmpty()) {
            return Optional.empty();
        }
        // Others' policies are in no cache.
        return NetworkPolicies.ofBus(
                names,
                objects.context()
                        .getClient()
                        .resources(NetworkPolicy.class)
                        .inNamespace(names.namespace())
                        .list()
                        .getItems(),
                pods);
    }
}
