package io.redisclusterplus.operator.policy;

import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.SecretBuilder;
import io.redisclusterplus.api.Location;
import io.redisclusterplus.operator.TestResources;
import io.redisclusterplus.operator.objects.Names;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TenantPolicyTest {
    private static final TenantPolicy LAX = new TenantPolicy(false, true, "test", "operator");
    private static final TenantPolicy STRICT = new TenantPolicy(true, true, "rcp-system", "operator");

    private static Names withPod(String spec) {
        return new Names(TestResources.group("podTemplate: {spec: {" + spec + "}}"));
    }

    @Test
    void theOperatorsAccountIsRefusedInItsNamespaceWhateverTheMode() {
        assertThat(LAX.ofPodTemplate(withPod("serviceAccountName: operator"))).isPresent();
        assertThat(new TenantPolicy(false, true, "rcp-system", "operator")
                        .ofPodTemplate(withPod("serviceAccountName: operator")))
                .isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "serviceAccountName: other",
                "volumes: [{name: v, secret: {secretName: s}}]",
                "containers: [{name: c, image: i}]",
                "containers: [{name: redis, envFrom: [{secretRef: {name: s}}]}]",
                "containers: [{name: sync, resources: {}, env: [{name: RCP_JAVA_OPTIONS, value: x}]}]",
                "initContainers: [{name: c, image: i}]",
                "securityContext: {runAsUser: 0}",
                "securityContext: {runAsNonRoot: false}",
                "securityContext: {seccompProfile: {type: Unconfined}}",
                "securityContext: {seLinuxOptions: {type: spc_t}}"
            })
    void strictModeAloneRefusesWhatCouldReachOthersSecrets(String field) {
        assertThat(LAX.ofPodTemplate(withPod(field))).isEmpty();
        assertThat(STRICT.ofPodTemplate(withPod(field)).orElseThrow().message()).contains(field.split(":")[0]);
    }

    @Test
    void strictModeStillLetsPodsBePlacedAndTheSidecarSized() {
        assertThat(STRICT.ofPodTemplate(
                        withPod("nodeSelector: {a: b}, containers: [{name: sync, resources: {limits: {cpu: 1}}}]")))
                .isEmpty();
    }

    private static Secret login(Map<String, String> annotations) {
        return new SecretBuilder()
                .withNewMetadata()
                .withName("s")
                .withAnnotations(annotations)
                .endMetadata()
                .build();
    }

    private static Location.S3 store(String endpoint, String bucket) {
        return new Location.S3(bucket, endpoint, null, null, "s", null);
    }

    @Test
    void aLoginGoesOnlyToTheEndpointsAndBucketsThatItLists() {
        Secret login = login(Map.of(
                "redisclusterplus.io/endpoints",
                "https://Store.example:443/,\n https://s3.amazonaws.com",
                "redisclusterplus.io/buckets",
                "ours"));

        assertThat(LAX.ofDestination(login, store("https://store.example", "ours")))
                .isEmpty();
        assertThat(STRICT.ofDestination(login, store(null, "ours"))).isEmpty();
        assertThat(LAX.ofDestination(login, store(null, "theirs"))).isPresent();
        assertThat(List.of(
                        "http://store.example",
                        "https://store.example.org",
                        "https://store.example:444",
                        "https://store.example/x"))
                .allMatch(endpoint ->
                        LAX.ofDestination(login, store(endpoint, "ours")).isPresent());
    }

    @Test
    void aLoginThatListsNoEndpointIsRefusedOnlyInStrictMode() {
        assertThat(LAX.ofDestination(login(Map.of()), store(null, "b"))).isEmpty();
        assertThat(STRICT.ofDestination(login(Map.of()), store(null, "b"))).isPresent();
    }
}
