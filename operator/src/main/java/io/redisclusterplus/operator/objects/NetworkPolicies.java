package io.redisclusterplus.operator.objects;

import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.api.model.IntOrString;
import io.fabric8.kubernetes.api.model.LabelSelector;
import io.fabric8.kubernetes.api.model.LabelSelectorBuilder;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicy;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicyBuilder;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicyIngressRule;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicyPeer;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicyPort;
import io.redisclusterplus.api.Access;
import io.redisclusterplus.wire.PodContract;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** What may reach a group's pods. It says nothing of what they may reach. */
public final class NetworkPolicies {
    private NetworkPolicies() {}

    public static Optional<NetworkPolicy> of(Names names, String operatorNamespace) {
        Access access = names.resource().getSpec().networkPolicy();
        if (access == null) {
            return Optional.empty();
        }
        LabelSelector own = selector(Names.PEER_LABEL, names.uid());
        NetworkPolicyPeer operator = new NetworkPolicyPeer(
                null,
                selector("kubernetes.io/metadata.name", operatorNamespace),
                selector("app.kubernetes.io/name", "rcp-operator"));
        List<NetworkPolicyIngressRule> rules = new ArrayList<>();
        rules.add(rule(
                List.of(new NetworkPolicyPeer(null, null, own)),
                PodContract.REDIS_PORT,
                PodContract.LINK_PORT,
                PodContract.BUS_PORT));
        rules.add(rule(List.of(operator), PodContract.LINK_PORT, PodContract.HTTP_PORT));
        // To Kubernetes a rule with no peers admits everyone, which is the opposite of what an empty list means here.
        List<NetworkPolicyPeer> clients =
                requireNonNullElse(access.clients(), List.of(new NetworkPolicyPeer(null, null, new LabelSelector())));
        if (!clients.isEmpty()) {
            rules.add(
                    names.resource().getSpec().proxy() == null
                            ? rule(clients, PodContract.REDIS_PORT)
                            : rule(clients, PodContract.REDIS_PORT, Proxies.SENTINEL_PORT));
        }
        if (access.monitoring() == null || !access.monitoring().isEmpty()) {
            rules.add(rule(requireNonNullElse(access.monitoring(), List.of()), PodContract.HTTP_PORT));
        }
        return Optional.of(new NetworkPolicyBuilder()
                .withMetadata(names.metadata(names.group()))
                .withNewSpec()
                .withPodSelector(own)
                .withPolicyTypes("Ingress")
                .withIngress(rules)
                .endSpec()
                .build());
    }

    private static LabelSelector selector(String label, String value) {
        return new LabelSelectorBuilder().addToMatchLabels(label, value).build();
    }

    private static NetworkPolicyIngressRule rule(List<NetworkPolicyPeer> from, int... ports) {
        return new NetworkPolicyIngressRule(
                from,
                IntStream.of(ports)
                        .mapToObj(port -> new NetworkPolicyPort(null, new IntOrString(port), "TCP"))
                        .toList());
    }
}
