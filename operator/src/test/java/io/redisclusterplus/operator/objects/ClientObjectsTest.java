package io.redisclusterplus.operator.objects;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicy;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicyPort;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import io.redisclusterplus.operator.TestResources;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The objects by which clients reach a group. */
class ClientObjectsTest {
    private static final Map<String, String> MEMBER = Map.of("app.kubernetes.io/instance", "g", "team", "a");

    private static Names names(String spec) {
        return new Names(TestResources.group(spec));
    }

    @Test
    void oneServiceCanBeALoadBalancerAndAnotherLeftOut() {
        Names names = names("""
                proxy: {}, service: {type: LoadBalancer, annotations: {a: b}, loadBalancerSourceRanges: [10.0.0.0/8]},
                services: {replicas: {enabled: false}, read: {type: ClusterIP, annotations: {}},
                  proxy: {type: NodePort, nodePort: 30001}}""");

        assertThat(Services.REPLICAS.of(names)).isEmpty();
        assertThat(Services.MASTER.of(names).orElseThrow())
                .extracting("spec.type", "metadata.annotations", "spec.loadBalancerSourceRanges")
                .containsExactly("LoadBalancer", Map.of("a", "b"), List.of("10.0.0.0/8"));
        assertThat(Services.READ.of(names).orElseThrow())
                .extracting("spec.type", "metadata.annotations", "spec.loadBalancerSourceRanges")
                .containsExactly("ClusterIP", Map.of(), List.of());
        assertThat(Services.PROXY.of(names).orElseThrow().getSpec().getPorts())
                .extracting("nodePort")
                .containsExactly(30_001);
    }

    @Test
    void theHeadlessServiceDeclaresEveryPortThatMembersUse() {
        assertThat(Services.MEMBERS
                        .of(names("shards: 2"))
                        .orElseThrow()
                        .getSpec()
                        .getPorts())
                .extracting("port")
                .containsExactly(6379, 7379, 16_379);
    }

    @Test
    void theConnectionSecretsUrisHoldAnyPassword() {
        Map<String, String> secret = Credentials.textsIn(ConnectionSecret.of(
                names("proxy: {}, tls: {secretName: s}, services: {read: {enabled: false}}"),
                new Credentials(Map.of("password", "a b+@:/%é", "ca.crt", "pem"))));

        assertThat(secret)
                .containsEntry("type", "redis")
                .containsEntry("host", "g-proxy.test.svc")
                .containsEntry("ca.crt", "pem")
                .containsKey("master-uri")
                .doesNotContainKey("read-host");
        assertThat(URI.create(secret.get("uri")))
                .hasScheme("rediss")
                .hasUserInfo("default:a b+@:/%é")
                .hasHost("g-proxy.test.svc")
                .hasPort(6379);
        assertThat(Credentials.textsIn(ConnectionSecret.of(names(""), new Credentials(Map.of()))))
                .containsEntry("uri", "redis://g-master.test.svc:6379")
                .doesNotContainKey("password");
    }

    private static Optional<NetworkPolicy> busPolicyBeside(String otherSpec) {
        NetworkPolicy other = new KubernetesSerialization()
                .unmarshal(
                        "kind: NetworkPolicy\napiVersion: networking.k8s.io/v1\nmetadata: {name: theirs}\nspec: "
                                + otherSpec,
                        NetworkPolicy.class);
        return NetworkPolicies.ofBus(names("shards: 2"), List.of(other), List.of(MEMBER));
    }

    @Test
    void theBusIsTheOnlyPortThatIsClosedToOthers() {
        List<NetworkPolicyPort> open =
                busPolicyBeside("{podSelector: {}, policyTypes: [Egress]}")
                        .orElseThrow()
                        .getSpec()
                        .getIngress()
                        .stream()
                        .filter(rule -> rule.getFrom().isEmpty())
                        .flatMap(rule -> rule.getPorts().stream())
                        .filter(port -> port.getProtocol().equals("TCP"))
                        .toList();

        assertThat(IntStream.rangeClosed(1, 65_535)
                        .filter(number -> open.stream()
                                .noneMatch(port -> number >= port.getPort().getIntVal()
                                        && number
                                                <= requireNonNullElse(
                                                        port.getEndPort(),
                                                        port.getPort().getIntVal()))))
                .containsExactly(16_379);
    }

    @Test
    void theBusPolicyNeverOpensWhatAnotherPolicyHasClosed() {
        assertThat(busPolicyBeside("{podSelector: {}, policyTypes: [Ingress]}")).isEmpty();
        assertThat(busPolicyBeside("{podSelector: {matchExpressions: [{key: team, operator: NotIn, values: [b]}]}}"))
                .isEmpty();
        assertThat(busPolicyBeside("{podSelector: {matchLabels: {team: b}}}")).isPresent();
        assertThat(busPolicyBeside("{podSelector: {matchExpressions: [{key: team, operator: DoesNotExist}]}}"))
                .isPresent();
    }
}
