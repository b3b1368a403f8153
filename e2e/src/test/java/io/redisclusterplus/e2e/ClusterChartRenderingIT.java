package io.redisclusterplus.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import io.redisclusterplus.testkit.Commands;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the chart {@code rcp-cluster} makes of its values. It needs Helm, and no Kubernetes. */
class ClusterChartRenderingIT {
    private static final KubernetesSerialization SERIALIZATION = new KubernetesSerialization();

    private static JsonNode yaml(String text) {
        return SERIALIZATION.unmarshal("---\n" + text, JsonNode.class);
    }

    private static Commands.Result template(String values) {
        return Commands.attempt(
                new ProcessBuilder("helm", "template", "g", "helm/rcp-cluster", "--kube-version", "1.30", "-f", "-"),
                values);
    }

    private static Map<String, JsonNode> objectsByKind(String values) {
        return Stream.of(template(values).orFail().split("(?m)^---$"))
                .skip(1)
                .map(ClusterChartRenderingIT::yaml)
                .collect(Collectors.toMap(object -> object.get("kind").asText(), object -> object));
    }

    private static JsonNode spec(String values) {
        return objectsByKind(values).get("RedisClusterPlus").get("spec");
    }

    @Test
    void whatIsNotSetIsLeftToTheOperator() {
        assertThat(objectsByKind("{}")).containsOnlyKeys("RedisClusterPlus");
        assertThat(spec("{}")).isEqualTo(yaml("replicas: 2"));
        assertThat(spec("replicas: null")).isEmpty();
    }

    @Test
    void everyValueReachesItsField() {
        assertThat(spec("""
                        image: valkey:9.1
                        replicas: 0
                        shards: 3
                        resources: {limits: {memory: 2Gi}}
                        config: {maxmemory: 1073741824}
                        auth: {existingSecret: own, secretKey: redis-password, defaultUserRules: -flushall}
                        persistence: {enabled: true, size: 8Gi, mode: RDB, storageClass: fast, deleteWithResource: true}
                        tls: {enabled: true, existingSecret: certificate, clientCertificates: Required}
                        proxy: {enabled: true, cacheSize: 0}
                        service: {type: NodePort}
                        services: {master: {nodePort: 30379}, replicas: {enabled: false}}
                        networkPolicy: {enabled: true}
                        podLabels: {team: a}
                        nodeSelector: {disk: ssd}
                        podTemplate: {spec: {dnsPolicy: Default}}
                        """)).isEqualTo(yaml("""
                        image: valkey:9.1
                        replicas: 0
                        shards: 3
                        resources: {limits: {memory: 2Gi}}
                        config: {maxmemory: 1073741824}
                        auth: {secretName: own, secretKey: redis-password, defaultUserRules: -flushall}
                        storage: {enabled: true, size: 8Gi, mode: RDB, storageClassName: fast, deleteWithResource: true}
                        tls: {secretName: certificate, clientCertificates: Required}
                        proxy: {replicas: 2, cacheSize: 0}
                        service: {type: NodePort}
                        services: {master: {nodePort: 30379}, replicas: {enabled: false}}
                        networkPolicy: {}
                        podTemplate:
                          metadata: {labels: {team: a}}
                          spec: {nodeSelector: {disk: ssd}, dnsPolicy: Default}
                        """));
    }

    @Test
    void onlyAFalseTurnsVolumesOff() {
        assertThat(spec("persistence: {enabled: false, size: 2Gi}").get("storage"))
                .isEqualTo(yaml("enabled: false"));
        assertThat(spec("persistence: {size: 2Gi}").get("storage")).isEqualTo(yaml("size: 2Gi"));
    }

    @Test
    void extraSpecAddsFieldsAndWinsEvenWithAZero() {
        assertThat(spec("{auth: {enabled: false}, extraSpec: {replicas: 0, auth: {overlapSeconds: 5}}}"))
                .isEqualTo(yaml("{replicas: 0, auth: {enabled: false, overlapSeconds: 5}}"));
    }

    @Test
    void aPasswordGoesIntoASecretThatTheOperatorMayUse() {
        Map<String, JsonNode> objects = objectsByKind("{fullnameOverride: cache, auth: {password: 'a: b'}}");

        JsonNode secret = objects.get("Secret");
        assertThat(secret.at("/metadata/name").asText()).isEqualTo("cache-password");
        assertThat(secret.at("/metadata/labels/redisclusterplus.io~1allow-use").textValue())
                .isEqualTo("true");
        assertThat(secret.at("/data/password").asText())
                .asBase64Decoded()
                .asString()
                .isEqualTo("a: b");
        assertThat(objects.get("RedisClusterPlus").at("/spec/auth")).isEqualTo(yaml("secretName: cache-password"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {replicaCount: 3}                         | replicaCount
            {replicas: 65}                            | replicas
            {persistence: {size: 8GB}}                | size
            {services: {primary: {enabled: false}}}   | primary
            {auth: {password: a, existingSecret: b}}  | Give only one
            {auth: {enabled: false, password: a}}     | would protect nothing
            {auth: {secretKey: k}}                    | auth.existingSecret, which is not set
            {tls: {enabled: true}}                    | needs tls.existingSecret
            {tls: {existingSecret: certificate}}      | nothing would be encrypted
            {backup: {enabled: true}}                 | backup.destination.s3
            """)
    void mistakenValuesAreRefusedWithTheirCause(String values, String cause) {
        Commands.Result result = template(values);

        assertThat(result.status()).isNotZero();
        assertThat(result.output()).contains(cause);
    }
}
