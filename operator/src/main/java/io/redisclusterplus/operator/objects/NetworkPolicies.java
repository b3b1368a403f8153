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
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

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

    public static String busPolicyName(Names names) {
        return names.group() + "-cluster-bus";
    }

    /** Without TLS the bus takes anybody's word, so a sharded group that has no policy of its own gets one. */
    public static boolean needsBusPolicy(Names names) {
        return names.mode().firstShard().isPresent()
                && names.resource().getSpec().networkPolicy() == null;
    }

    /**
     * Closes the cluster bus to all but the members, and leaves every other port open. Policies add up, so this one
     * would undo any other that restricts those pods. It is therefore empty if there is such a one.
     *
     * @param present the namespace's policies
     * @param pods the labels that the members have, or will have
     */
    public static Optional<NetworkPolicy> ofBus(
            Names names, List<NetworkPolicy> present, List<Map<String, String>> pods) {
        boolean restricted = present.stream()
                .filter(other ->
                        !(names.owns(other) && other.getMetadata().getName().equals(busPolicyName(names))))
                .map(NetworkPolicy::getSpec)
                .filter(other -> other.getPolicyTypes().isEmpty()
                        || other.getPolicyTypes().contains("Ingress"))
                .anyMatch(other -> pods.stream().anyMatch(labels -> selects(other.getPodSelector(), labels)));
        if (restricted) {
            return Optional.empty();
        }
        // A network plugin that knows no ranges must still admit the product's own ports.
        NetworkPolicyIngressRule open = rule(
                        List.of(), PodContract.REDIS_PORT, PodContract.LINK_PORT, PodContract.HTTP_PORT)
                .edit()
                .addToPorts(
                        new NetworkPolicyPort(PodContract.BUS_PORT - 1, new IntOrString(1), "TCP"),
                        new NetworkPolicyPort(65_535, new IntOrString(PodContract.BUS_PORT + 1), "TCP"),
                        new NetworkPolicyPort(null, null, "UDP"))
                .build();
        LabelSelector members =
                new LabelSelectorBuilder().withMatchLabels(names.selector()).build();
        return Optional.of(new NetworkPolicyBuilder()
                .withMetadata(names.metadata(busPolicyName(names)))
                .withNewSpec()
                .withPodSelector(members)
                .withPolicyTypes("Ingress")
                .withIngress(rule(List.of(new NetworkPolicyPeer(null, null, members)), PodContract.BUS_PORT), open)
                .endSpec()
                .build());
    }

    private static boolean selects(@Nullable LabelSelector selector, Map<String, String> labels) {
        return selector == null
                || (labels.entrySet().containsAll(selector.getMatchLabels().entrySet())
                        && selector.getMatchExpressions().stream().allMatch(term -> switch (term.getOperator()) {
                            case "In" -> term.getValues().contains(labels.get(term.getKey()));
                            case "NotIn" -> !term.getValues().contains(labels.get(term.getKey()));
                            case "Exists" -> labels.containsKey(term.getKey());
                            default -> !labels.containsKey(term.getKey());
                        }));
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
