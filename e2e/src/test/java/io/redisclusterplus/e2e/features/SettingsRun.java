package io.redisclusterplus.e2e.features;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.e2e.ClusterTest;
import io.redisclusterplus.e2e.Plugin;
import io.redisclusterplus.e2e.cluster.Group;
import io.redisclusterplus.testkit.Engine;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.TestCertificates;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The settings for logins, Services and pods, on a real cluster. */
class SettingsRun extends ClusterTest {
    private String inPod(String pod, String script) {
        return namespace
                .attempt("", "exec", pod, "-c", "redis", "--", "bash", "-c", script)
                .output();
    }

    @Test
    void theConnectionSecretLeadsToTheMasterAlsoAfterARotation() {
        namespace.putSecret("login", Map.of("redis-password", "p@ss/word 1%"));
        Group group = group(
                        "g",
                        "{replicas: 1, auth: {secretName: login, secretKey: redis-password,"
                                + " overlapSeconds: 0, defaultUserRules: '-flushall -config'}}")
                .awaitReady();
        Supplier<String> app = () -> "env -u REDISCLI_AUTH redis-cli --no-auth-warning -u '"
                + namespace.secret("g-connection", "uri") + "' ";

        Eventually.passes(() -> assertThat(inPod("g-1", app.get() + "set k v")).isEqualTo("OK"));
        assertThat(inPod("g-1", app.get() + "flushall")).startsWith("NOPERM");
        assertThat(inPod("g-1", app.get() + "config get masterauth")).startsWith("NOPERM");

        namespace.putSecret("login", Map.of("redis-password", "second"));
        Eventually.holds(
                "the new password",
                () -> namespace.secret("g-connection", "password").equals("second"));
        Eventually.passes(() -> assertThat(inPod("g-1", app.get() + "get k")).isEqualTo("v"));

        group.awaitReady().requestSwitchover("g-1");
        group.await("the switchover", status -> "g-1".equals(status.master()));
        Eventually.passes(() -> assertThat(inPod("g-0", app.get() + "set k w")).isEqualTo("OK"));
        assertThat(inPod("g-0", app.get() + "flushall")).startsWith("NOPERM");
    }

    @Test
    void aGroupWithoutAPasswordServesAndFailsOverUntilOneIsAskedFor() {
        Group group = group("g", "{replicas: 1, proxy: {replicas: 1}, auth: {enabled: false, overlapSeconds: 0}}")
                .awaitReady();
        String anybody = "env -u REDISCLI_AUTH redis-cli -h g-proxy ";
        Eventually.passes(() -> assertThat(inPod("g-1", anybody + "set k v")).isEqualTo("OK"));
        assertThat(group.redis("g-0", "wait", "1", "0")).isEqualTo("1");
        assertThat(namespace.secret("g-connection", "uri")).startsWith("redis://g-proxy.");

        group.crashRedis("g-0");
        group.await("a failover", status -> "g-1".equals(status.master()));
        Eventually.passes(() -> assertThat(inPod("g-1", anybody + "get k")).isEqualTo("v"));

        group.awaitReady().patch("auth: {enabled: true}").awaitReady();
        Eventually.passes(() -> assertThat(inPod("g-1", anybody + "get k")).startsWith("NOAUTH"));
        assertThat(inPod("g-1", anybody + "--no-auth-warning -a '" + group.password() + "' get k"))
                .isEqualTo("v");
    }

    @Test
    void clientsCanBeMadeToShowACertificateAndBackupsNeverGetTheGroupsKey(@TempDir Path folder) throws IOException {
        Engine.assumeTls();
        TestCertificates authority = new TestCertificates(folder);
        namespace.putCertificate("cert", authority.issue());
        namespace.putCertificate("for-backups", authority.issue());
        Group group = group("g", "{replicas: 1, proxy: {replicas: 1}, tls: {secretName: cert}}")
                .awaitReady();
        String digest = group.load(20);
        group.backUp("plain");
        assertThat(namespace.kubectl("get", "jobs", "-o", "yaml"))
                .contains("ca.crt")
                .doesNotContain("tls.key");

        group.patch("tls: {clientCertificates: Required, backupSecretName: for-backups}")
                .scale(2)
                .awaitReady();

        String client = "redis-cli --tls --cacert /etc/redis/ca.crt ";
        String certificate = "--cert /etc/redis/tls.crt --key /etc/redis/tls.key ";
        for (String host : List.of("-h g-master ", "-h g-proxy ")) {
            Eventually.passes(
                    () -> assertThat(inPod("g-1", client + host + "ping")).doesNotContain("PONG"));
            Eventually.passes(() -> assertThat(inPod("g-1", client + certificate + host + "ping"))
                    .isEqualTo("PONG"));
        }
        assertThat(inPod("g-2", client + certificate + "debug digest")).isEqualTo(digest);
        assertThat(new Plugin(namespace).run("cli", "g", "--", "ping")).contains("PONG");
        group.backUp("certified");
    }

    @Test
    void eachServiceHasItsOwnSettings() {
        Group group = group(
                        "g",
                        "{replicas: 0, service: {annotations: {all: a}}, services: {read: {enabled: false},"
                                + " master: {type: NodePort, nodePort: 31379, annotations: {own: b}}}}")
                .awaitReady();

        assertThat(namespace.get(
                        "service/g-master", "{.spec.type} {..nodePort} {..annotations.own}{..annotations.all}"))
                .isEqualTo("NodePort 31379 b");
        assertThat(namespace.get("service/g-replicas", "{.spec.type} {..annotations.all}"))
                .isEqualTo("ClusterIP a");
        assertThat(namespace.kubectl("get", "services", "-o", "name")).doesNotContain("g-read");

        group.patch("services: {read: null, master: null, replicas: {enabled: false}}")
                .awaitReady();

        assertThat(namespace.get("service/g-master", "{.spec.type} {..annotations.own}{..annotations.all}"))
                .isEqualTo("ClusterIP a");
        assertThat(namespace.kubectl("get", "services", "-o", "name"))
                .contains("g-read")
                .doesNotContain("g-replicas");
    }

    @Test
    void podsAndBackupsFollowThePodTemplateUnderACpuQuota() {
        namespace.kubectl("create", "quota", "cpu", "--hard", "requests.cpu=8,limits.cpu=16");
        Group group = group("g", """
        {replicas: 1, resources: {requests: {cpu: 0.1}, limits: {cpu: 0.5, memory: 256Mi, ephemeral-storage: 1Gi}},
         podTemplate: {metadata: {labels: {team: shop}}, spec: {
           securityContext: {runAsUser: 1000650000, runAsGroup: 0, fsGroup: 1000650000},
           nodeSelector: {kubernetes.io/os: linux},
           containers: [{name: sync, resources: {limits: {cpu: 1}}}],
           dnsConfig: {options: [{name: ndots, value: '3'}]},
           hostAliases: [{ip: 127.0.0.1, hostnames: [legacy]}],
           initContainers: [{name: prepare, image: '%s', command: [touch, /data/prepared],
             resources: {limits: {cpu: 0.25}}, volumeMounts: [{name: data, mountPath: /data}],
             securityContext: {allowPrivilegeEscalation: false, capabilities: {drop: [ALL]}}}]}}}
        """.formatted(cluster.redisImage())).awaitReady();

        assertThat(inPod("g-0", "ls /data; cat /etc/resolv.conf /etc/hosts")).contains("prepared", "ndots:3", "legacy");
        assertThat(namespace.get("pod/g-0", "{.spec.containers[0].resources.limits}"))
                .contains("500m", "ephemeral-storage");

        group.backUp("b");

        assertThat(namespace.get(
                        "jobs",
                        "{..template.metadata.labels.team}"
                                + " {..template.spec.securityContext.runAsUser} {..nodeSelector}"))
                .startsWith("shop 1000650000 ")
                .contains("linux");
    }
}
