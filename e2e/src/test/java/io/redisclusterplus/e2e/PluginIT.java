package io.redisclusterplus.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.redisclusterplus.e2e.cluster.Group;
import io.redisclusterplus.e2e.cluster.Sandbox;
import io.redisclusterplus.testkit.Commands;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.TestCertificates;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;

class PluginIT extends ClusterTest {
    private static void assertFails(Commands.Result result, String... words) {
        assertThat(result.status()).as(result.output()).isEqualTo(1);
        assertThat(result.output()).contains(words);
    }

    @SideBySide
    void itShowsSwitchesOverLogsInAndBacksUp(@TempDir Path folder) throws IOException {
        Plugin plugin = new Plugin(namespace);
        namespace.putSecret("login", Map.of("password", "first"));
        namespace.putCertificate("cert", new TestCertificates(folder).issue(TestCertificates.Key.RSA_PKCS1));
        Group group =
                group("g", "{replicas: 1, auth: {secretName: login, overlapSeconds: 0}," + " tls: {secretName: cert}}");
        try (Plugin.Running watch = plugin.start("status", "g", "--watch")) {
            group.awaitReady();
            watch.await("g-1 +replica +Ready +(TCP|Direct) +0 B +\\[#{20}] 100%");

            assertFails(plugin.attempt("", "switchover", "g", "g-7"), "not a ready replica", "g-1");
            assertThat(plugin.run("switchover", "g")).isEqualTo("g-1 is master, in place of g-0");
            watch.await("g-1 +master");
        }
        assertThat(new ObjectMapper()
                        .readTree(plugin.run("status", "rcp/g", "-o", "json"))
                        .at("/status/master")
                        .asText())
                .isEqualTo("g-1");
        assertFails(plugin.attempt("", "status", "h"), "\"h\" not found");
        assertThat(plugin.complete("switchover", "-n", namespace.name(), "g", ""))
                .contains("g-0\ng-1\n");

        namespace.putSecret("login", Map.of("password", "it's $new \"ü\""));
        Eventually.holds(
                "the pods' own password to be outdated",
                () -> namespace
                        .attempt("", "exec", "g-1", "--", "redis-cli", "--tls", "--insecure", "ping")
                        .output()
                        .contains("WRONGPASS"));
        assertThat(plugin.attempt("two words", "cli", "g", "--", "-x", "set", "$key")
                        .orFail())
                .isEqualTo("OK");
        assertThat(plugin.run("cli", "g", "get", "$key")).isEqualTo("two words");
        assertThat(namespace.kubectl("exec", "g-1", "-c", "redis", "--", "sh", "-c", "echo /dev/shm/*"))
                .doesNotContain("rcp-");

        assertFails(plugin.attempt("", "backup"), "has no backup schedule");
        namespace.apply("""
                apiVersion: v1
                kind: PersistentVolumeClaim
                metadata: {name: copies}
                spec: {accessModes: [ReadWriteOnce], resources: {requests: {storage: 100Mi}}}
                """);
        assertThat(plugin.run("backup", "--volume", "copies", "--name", "b", "-o", "yaml"))
                .contains("Completed", "sha256");
    }

    @SideBySide
    void doctorNamesEachThingThatRdmaLacks() {
        Sandbox sandbox = Sandbox.required(cluster);
        Plugin plugin = new Plugin(namespace);
        Group group = group("g", "{replicas: 0, sync: {rdma: {resourceName: example.com/doctor, network: rdma-net}}}");
        group.awaitReason("Ready", "Unschedulable");
        assertFails(plugin.attempt("", "doctor"), "no node offers example.com/doctor", "Install Multus", "no pod runs");

        sandbox.offerDevices("node-3", "example.com/doctor", 8);
        try {
            group.awaitReady();
            assertFails(
                    plugin.attempt("", "doctor", "g"),
                    "nodes offer example.com/doctor",
                    "memlock is 8 MiB",
                    "lockMemory",
                    "there is no RDMA device");
        } finally {
            sandbox.offerDevices("node-3", "example.com/doctor", 0);
        }

        group.apply(
                "{replicas: 0, sync: {transport: TCP, rdma: {resourceName: example.com/doctor, network: rdma-net}}}");
        group.awaitReady();
        assertThat(plugin.run("doctor", "-o", "json"))
                .contains("\"result\" : \"ok\"")
                .doesNotContain("failed");
    }
}
