package io.redisclusterplus.operator.reconciler;

import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.SecretBuilder;
import io.fabric8.kubernetes.api.model.apps.Deployment;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicy;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicyBuilder;
import io.fabric8.kubernetes.client.dsl.Replaceable;
import io.redisclusterplus.api.WellKnown;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.operator.policy.TenantPolicy;
import io.redisclusterplus.testkit.Eventually;
import java.util.Map;
import java.util.function.Supplier;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a group may use of a namespace that it shares. */
class TenantsTest extends ReconcilerTest {
    private void awaitReason(String reason) {
        Eventually.passes(() -> assertThat(
                        group().getStatus().condition("Ready").orElseThrow().reason())
                .isEqualTo(reason));
    }

    private void putSecret(String name, Map<String, String> labels) {
        client.resource(new SecretBuilder()
                        .withNewMetadata()
                        .withName(name)
                        .withLabels(labels)
                        .endMetadata()
                        .addToData("password", "dGhlaXJz")
                        .build())
                .createOr(Replaceable::update);
    }

    @Test
    void noPodGetsTheOperatorsAccount() {
        assertThat(apply("proxy: {replicas: 1, consistency: Strong}, podTemplate: {spec:"
                                + " {serviceAccountName: operator}}")
                        .reason())
                .isEqualTo("NotAllowed");

        assertThat(names(StatefulSet.class)).isEmpty();
        assertThat(names(Deployment.class)).isEmpty();
    }

    @Tag("strict")
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "db|auth: {secretName: db}",
                "db|importFrom: {host: h, port: 1, secretName: db}",
                "db|podTemplate: {spec: {imagePullSecrets: [{name: db}]}}",
                "db|auth: {users: [{name: u, secretName: db, rules: +get}]}",
                "g-auth|paused: false"
            })
    void inStrictModeASecretIsUsedOnlyOnceItHasTheLabel(String secret, String spec) {
        putSecret(secret, Map.of());

        assertThat(apply(spec).message()).contains("secret " + secret + " redisclusterplus.io/allow-use=true");
        assertThat(client.secrets().list().getItems())
                .filteredOn(found -> found.getData().containsValue("dGhlaXJz"))
                .hasSize(1);

        putSecret(secret, Map.of(TenantPolicy.OPT_IN_LABEL, "true"));
        awaitReason("Starting");
    }

    @Test
    void aClaimThatNoGroupOfThisNameMadeIsTakenOnlyOnceItHasTheLabel() {
        putClaim("data-g-0", Map.of(WellKnown.CLUSTER_LABEL, "g", Names.UID_LABEL, "earlier"));
        putClaim("data-g-1", Map.of("app", "postgres"));
        apply("storage: {enabled: true, size: 1Gi, mode: RDB}");

        awaitReason("NotAllowed");
        assertThat(group().getStatus().condition("Ready").orElseThrow().message())
                .contains("data-g-1");
        assertThat(names(StatefulSet.class)).isEmpty();

        putClaim("data-g-1", Map.of(TenantPolicy.OPT_IN_LABEL, "true"));
        Eventually.passes(() -> assertThat(names(StatefulSet.class)).containsExactly("g"));
    }

    @Test
    void aShardedGroupsBusIsClosedUntilAnotherPolicySelectsItsPods() {
        apply("shards: 2");
        Eventually.passes(() -> assertThat(names(NetworkPolicy.class)).containsExactly("g-cluster-bus"));

        client.resource(new NetworkPolicyBuilder()
                        .withNewMetadata()
                        .withName("deny")
                        .endMetadata()
                        .withNewSpec()
                        .withNewPodSelector()
                        .endPodSelector()
                        .withPolicyTypes("Ingress")
                        .endSpec()
                        .build())
                .create();

        Eventually.passes(() -> assertThat(names(NetworkPolicy.class)).containsExactly("deny"));
    }

    @Test
    void aSecretThatHasTheNameOfTheConnectionSecretIsLeftAloneAndStopsNothing() {
        putSecret("g-connection", Map.of());

        assertThat(apply("").reason()).isEqualTo("Starting");

        Eventually.passes(() -> assertThat(group().getStatus()
                        .condition("ConfigApplied")
                        .orElseThrow()
                        .message())
                .contains("g-connection"));
        assertThat(client.secrets().withName("g-connection").get().getData()).containsOnlyKeys("password");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "importFrom: {host: h, port: 1, secretName: s3, secretKey: AWS_SECRET_ACCESS_KEY}",
                "auth: {secretName: s3, secretKey: tls.key}",
                "importFrom: {host: h, port: 1, secretName: g-internal, secretKey: operator.key}"
            })
    void noOtherKindOfKeyIsTakenForAPassword(String spec) {
        putSecret("s3", Map.of(TenantPolicy.OPT_IN_LABEL, "true"));
        apply("");

        assertThat(apply(spec).message()).contains("is not a Redis password");
    }

    @Tag("strict")
    @Test
    void anImportsPasswordIsForgottenWhenItsSecretLosesTheLabel() {
        Supplier<String> kept = () ->
                client.secrets().withName("g-internal").require().getData().get("import-password");
        putSecret("db", Map.of(TenantPolicy.OPT_IN_LABEL, "true"));
        apply("importFrom: {host: h, port: 1, secretName: db}");
        assertThat(kept.get()).isEqualTo("dGhlaXJz");

        putSecret("db", Map.of());

        Eventually.passes(() -> assertThat(kept.get()).isEmpty());
    }
}
