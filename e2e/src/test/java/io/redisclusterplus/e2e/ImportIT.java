package io.redisclusterplus.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fabric8.kubernetes.api.model.VolumeBuilder;
import io.fabric8.kubernetes.api.model.VolumeMountBuilder;
import io.redisclusterplus.e2e.cluster.Group;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.TestCertificates;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ImportIT extends ClusterTest {
    private static final String OUTSIDE =
            "cd /dev/shm; exec redis-server --port 6380 --tls-port 6379 --tls-auth-clients no"
                    + " --tls-cert-file /tls/tls.crt --tls-key-file /tls/tls.key --requirepass theirs"
                    + " --repl-diskless-sync-delay 0"
                    + " --enable-debug-command yes --save ''";

    private String outside(String... command) {
        return namespace.kubectl(ProcessTest.with(
                List.of("exec", "outside", "--", "redis-cli", "-p", "6380", "--no-auth-warning", "-a", "theirs"),
                command));
    }

    @Test
    void valkeyFollowsAnOutsideRedisUntilTheUserCutsOver(@TempDir Path folder) throws IOException {
        Path certificate = new TestCertificates(folder).issue(TestCertificates.Key.EC_SEC1, "outside");
        namespace.putCertificate("cert", certificate);
        namespace.putSecret(
                "login", Map.of("password", "theirs\n", "ca.crt", Files.readString(certificate.resolve("ca.crt"))));
        namespace.runPod("outside", OUTSIDE, pod -> {
            pod.getVolumes()
                    .add(new VolumeBuilder()
                            .withName("tls")
                            .withNewSecret()
                            .withSecretName("cert")
                            .endSecret()
                            .build());
            pod.getContainers()
                    .getFirst()
                    .getVolumeMounts()
                    .add(new VolumeMountBuilder()
                            .withName("tls")
                            .withMountPath("/tls")
                            .build());
        });
        namespace.kubectl("label", "pod", "outside", "app=outside");
        namespace.kubectl("create", "service", "clusterip", "outside", "--tcp", "6379");
        outside("debug", "populate", "20000");

        String spec = "{replicas: 1, image: '" + cluster.laterImage()
                + "', importFrom: {host: outside, secretName: login, tls: %s, cutOver: %s}}";
        Group group = group("g", spec.formatted(false, false));
        assertThat(group.awaitReason("ImportSynced", "ImportFailed").message()).contains("outside:6379", "without TLS");
        group.apply(spec.formatted(true, false));
        group.awaitReason("ImportSynced", "Following");
        group.awaitReason("ReplicasSynced", "Synced");
        assertThat(group.await("the lag", status -> status.importLagBytes() != null)
                        .master())
                .isNull();
        // The Service gets its endpoint a moment after the member is ready.
        Eventually.passes(() -> assertThat(namespace
                        .attempt("", "exec", "g-1", "--", "redis-cli", "-h", "g-master", "set", "k", "v")
                        .output())
                .contains("READONLY"));

        outside("hset", "last", "write", "1");
        group.apply(spec.formatted(true, true));
        group.awaitReady().assertEveryMemberHas(outside("debug", "digest"));
        assertThat(group.redis(group.master(), "set", "k", "v")).isEqualTo("OK");
        assertThat(group.status().condition("DataPreserved").orElseThrow().holds())
                .isTrue();
        assertThatThrownBy(() -> group.apply(spec.formatted(true, false))).hasMessageContaining("cannot be undone");
    }
}
