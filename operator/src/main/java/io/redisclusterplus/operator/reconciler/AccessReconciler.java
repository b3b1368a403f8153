package io.redisclusterplus.operator.reconciler;

import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.apps.Deployment;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicy;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.redisclusterplus.api.Proxy;
import io.redisclusterplus.operator.decision.GroupSnapshot;
import io.redisclusterplus.operator.decision.Problem;
import io.redisclusterplus.operator.kube.Caches;
import io.redisclusterplus.operator.kube.OwnedObjects;
import io.redisclusterplus.operator.kube.ProblemException;
import io.redisclusterplus.operator.objects.ConnectionSecret;
import io.redisclusterplus.operator.objects.Credentials;
import io.redisclusterplus.operator.objects.Images;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.operator.objects.NetworkPolicies;
import io.redisclusterplus.operator.objects.Proxies;
import io.redisclusterplus.operator.objects.RedisUsers;
import io.redisclusterplus.operator.objects.Services;
import io.redisclusterplus.operator.status.ProxyStatus;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.RedisUser;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Keeps the objects by which clients reach a group, or are kept from it. */
record AccessReconciler(Names names, Caches caches, OwnedObjects objects, KubernetesClient client) {
    void keep(Services service) {
        objects.keep(Service.class, service.name(names), service.of(names));
    }

    void keepNetworkPolicy() {
        objects.keep(NetworkPolicy.class, names.group(), NetworkPolicies.of(names, client.getNamespace()));
    }

    void keepBusPolicy(boolean enabled) {
        objects.keep(
                NetworkPolicy.class, NetworkPolicies.busPolicyName(names), enabled ? busPolicy() : Optional.empty());
    }

    private Optional<NetworkPolicy> busPolicy() {
        List<Map<String, String>> labels = Stream.concat(
                        caches.all(StatefulSet.class, names).stream()
                                .map(set -> set.getSpec().getTemplate().getMetadata()),
                        caches.all(Pod.class, names).stream().map(Pod::getMetadata))
                .map(ObjectMeta::getLabels)
                .toList();
        if (!NetworkPolicies.needsBusPolicy(names) || labels.isEmpty()) {
            return Optional.empty();
        }
        // Others' policies are in no cache.
        var policies = client.resources(NetworkPolicy.class).inNamespace(names.namespace());
        return NetworkPolicies.ofBus(names, policies.list().getItems(), labels);
    }

    /** Returns why the proxies are not ready, if they are not. */
    Optional<Problem> keepProxies(Images images) {
        Optional<Proxy> proxy = Optional.ofNullable(names.resource().getSpec().proxy());
        keep(Services.PROXY);
        objects.keep(PodDisruptionBudget.class, names.proxy(), proxy.map(any -> Proxies.disruptionBudget(names)));
        objects.keep(Deployment.class, names.proxy(), proxy.map(wanted -> Proxies.deployment(names, wanted, images)));
        return proxy.flatMap(
                wanted -> ProxyStatus.problem(names, wanted, caches.named(Deployment.class, names, names.proxy())));
    }

    /** Apps get a new password only when every member that answers takes it. */
    void publishConnection(Credentials known, GroupSnapshot group, Map<String, String> notInEffect) {
        RedisUser wanted =
                RedisUsers.of(names.resource().getSpec(), known.passwords()).getFirst();
        boolean inForce = group.members().stream()
                .flatMap(member -> member.report().map(MemberReport::assignment).stream())
                .allMatch(applied -> applied.tuning().users().contains(wanted));
        try {
            if (inForce) {
                objects.apply(ConnectionSecret.of(names, known));
            }
        } catch (ProblemException e) {
            // A user may have a Secret of that name, and the group serves without it.
            notInEffect.put(
                    "The Secret " + ConnectionSecret.name(names), e.problem().message());
        }
    }
}
