package io.redisclusterplus.operator.objects;

import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.PodTemplateSpec;
import io.fabric8.kubernetes.api.model.Quantity;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.wire.PodContract;
import io.redisclusterplus.wire.PodScripts;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PodTemplatesTest {
    private static final Images IMAGES = new Images("redis:7.4", "sync:1", "proxy:1", "IfNotPresent", List.of("ours"));

    private static PodTemplateSpec template(String more) {
        return PodTemplates.of(
                new Names(new KubernetesSerialization().unmarshal("""
                apiVersion: redisclusterplus.io/v1alpha1
                kind: RedisClusterPlus
                metadata: {name: g, namespace: n, uid: u, creationTimestamp: "2026-01-01T00:00:00Z"}
                spec: {replicas: 1, minReplicas: 0, sync: {tableSize: 256Mi}, %s}
                """.formatted(more), RedisClusterPlus.class)),
                IMAGES);
    }

    /** A release that changes these replaces every pod of every user. It must come with a new sidecar version. */
    @Test
    void upgradingTheOperatorChangesNoTemplate() {
        assertThat(Stream.of(
                                "storage: {enabled: false}",
                                "tls: {secretName: s}, storage: {enabled: true, size: 1Gi, mode: AOF}")
                        .map(more -> PodTemplates.fingerprint(template(more).getMetadata())))
                .containsExactly("443f2f78d320f32a", "efa08f6ba0f8fcdd");
    }

    @Test
    void aRedisWithAVolumeWaitsToBeToldWhichFilesToLoad() {
        assertThat(template("storage: {size: 1Gi, mode: AOF}").getSpec().getContainers())
                .allSatisfy(container -> assertThat(container.getVolumeMounts())
                        .extracting("mountPath")
                        .contains("/data", PodContract.GATE_FOLDER))
                .first()
                .satisfies(redis -> assertThat(redis.getCommand()).contains(PodScripts.GATE.replace("$(", "$$(")));
    }

    @Test
    void whatKubernetesWouldExpandInACommandIsEscaped() {
        assertThat(ContainerParts.literal("$(POD_IP) $$ $$(a) $b")).isEqualTo("$$(POD_IP) $$$ $$$$(a) $b");
    }

    @Test
    void whatChangesLiveIsNotInTheTemplate() {
        assertThat(template("auth: {secretName: s}, config: {hz: 1}, importFrom: {host: h},"
                        + " proxy: {}, networkPolicy: {}, paused: true"))
                .isEqualTo(template("paused: false"));
    }

    @Test
    void theFailoverTimeoutReachesTheProbesOfNewPodsAndReplacesNone() {
        PodTemplateSpec slow = template("failover: {timeoutSeconds: 5}");

        assertThat(PodTemplates.fingerprint(slow.getMetadata()))
                .isEqualTo(PodTemplates.fingerprint(template("paused: false").getMetadata()));
        assertThat(slow.getSpec().getContainers().get(1))
                .extracting("readinessProbe.timeoutSeconds", "livenessProbe.periodSeconds")
                .containsExactly(15, 50);
    }

    private static List<String> redisArguments(String more) {
        return template(more).getSpec().getContainers().getFirst().getArgs();
    }

    @Test
    void aModulesArgumentsStayText() {
        assertThat(redisArguments(
                        "modules: [{path: /a b.so, args: ['--threads', '', \"x\\\"\\nport 1\", '$(POD_IP)é']},"
                                + " {path: /c.so}]"))
                .endsWith(
                        "--loadmodule \"/a b.so\" \"--threads\" \"\" \"x\\x22\\x0aport 1\" \"\\x24(POD_IP)\\xc3\\xa9\"",
                        "--loadmodule \"/c.so\"");
    }

    @Test
    void valkeysImagesAreStartedUnderValkeysName() {
        assertThat(Stream.of(
                                "valkey/valkey-bundle:9",
                                "mirror:5000/valkey@sha256:0",
                                "valkey-team/redis:8",
                                "redis:valkey")
                        .map(image -> redisArguments("image: '" + image + "'").getFirst()))
                .containsExactly("valkey-server", "valkey-server", "redis-server", "redis-server");
    }

    @Test
    void aUsersAdditionsAreLaidOverThePod() {
        PodTemplateSpec pod = template("""
                podTemplate: {metadata: {labels: {team: a, redisclusterplus.io/role: master}},
                  spec: {imagePullSecrets: [{name: theirs}, {name: ours}], securityContext: {fsGroup: 5},
                    topologySpreadConstraints: [{topologyKey: rack}],
                    containers: [{name: sync, resources: {limits: {cpu: 1}}}, {name: extra, image: x}]}}""");
        assertThat(pod.getMetadata().getLabels()).containsEntry("team", "a").containsEntry(Names.ROLE_LABEL, "replica");
        assertThat(pod.getSpec().getImagePullSecrets()).extracting("name").containsExactly("ours", "theirs");
        assertThat(pod.getSpec().getSecurityContext())
                .extracting("fsGroup", "runAsUser")
                .containsExactly(5L, 999L);
        assertThat(pod.getSpec().getTopologySpreadConstraints())
                .extracting("topologyKey")
                .containsExactly("rack");
        assertThat(pod.getSpec().getContainers()).extracting("name").containsExactly("redis", "sync", "extra");
        assertThat(pod.getSpec().getContainers().get(1).getResources().getLimits())
                .containsOnlyKeys("cpu", "memory");
        assertThat(template("podTemplate: {spec: {securityContext: {}}}")
                        .getSpec()
                        .getSecurityContext()
                        .getRunAsUser())
                .isNull();
    }

    @Test
    void diskSpaceReplacesPodsAndCpuDoesNot() {
        String plain = PodTemplates.fingerprint(template("paused: false").getMetadata());
        PodTemplateSpec withDisk = template("resources: {limits: {ephemeral-storage: 4Gi}}");

        assertThat(PodTemplates.fingerprint(
                        template("resources: {limits: {cpu: 0.5}}").getMetadata()))
                .isEqualTo(plain);
        assertThat(PodTemplates.fingerprint(withDisk.getMetadata())).isNotEqualTo(plain);
        assertThat(withDisk.getSpec().getContainers().getFirst().getResources().getLimits())
                .containsEntry("ephemeral-storage", new Quantity("4Gi"));
    }

    @Test
    void theAutoscalerMayEvictAPodUnlessTheUserSaysNo() {
        String key = "cluster-autoscaler.kubernetes.io/safe-to-evict";

        assertThat(template("paused: false").getMetadata().getAnnotations()).containsEntry(key, "true");
        assertThat(template("podTemplate: {metadata: {annotations: {" + key + ": 'false'}}}")
                        .getMetadata()
                        .getAnnotations())
                .containsEntry(key, "false");
    }
}
