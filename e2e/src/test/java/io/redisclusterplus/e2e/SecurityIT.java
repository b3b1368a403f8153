package io.redisclusterplus.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.EnvVar;
import io.redisclusterplus.e2e.cluster.Group;
import io.redisclusterplus.e2e.cluster.ServiceWait;
import io.redisclusterplus.testkit.Engine;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.TestCertificates;
import io.redisclusterplus.text.ShellScripts;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SecurityIT extends ClusterTest {
    /** Logs in anew for each write, with whatever password the file has. It prints only what is wrong, and a count. */
    private static final String CLIENT = ShellScripts.read(SecurityIT.class, "password-writer.sh");

    @TempDir
    private Path folder;

    private void putPassword(String secret, String password) {
        namespace.putSecret(secret, Map.of("password", password + "\r\n"));
    }

    private String logIn(String user, String password, String... command) {
        return namespace
                .attempt(
                        "",
                        ProcessTest.with(
                                List.of(
                                        "exec",
                                        "g-1",
                                        "-c",
                                        "redis",
                                        "--",
                                        "redis-cli",
                                        "--no-auth-warning",
                                        "--user",
                                        user,
                                        "-a",
                                        password),
                                command))
                .output();
    }

    private void awaitMoreWrites() {
        long before = namespace.kubectl("logs", "client").lines().count();
        Eventually.holds(
                "more writes", () -> namespace.kubectl("logs", "client").lines().count() > before + 5);
    }

    @Test
    void passwordsRotateWithNoFailedRequestAndShowNowhere() {
        String hostile = "first-secret\nuser default nopass $(x)";
        putPassword("main", "old-secret");
        putPassword("reader", hostile);
        String spec = "{replicas: 1, auth: {secretName: main, overlapSeconds: %d, users: [{name: reader,"
                + " secretName: reader, rules: '~k +get'}]}}";
        Group group = group("g", spec.formatted(3600)).awaitReady();
        String pods = group.incarnations();
        namespace.runPod(
                "client",
                ServiceWait.script("g-master") + "echo ${OLD}secret >/dev/shm/password\n" + CLIENT,
                pod -> pod.getContainers().getFirst().getEnv().add(new EnvVar("OLD", "old-", null)));
        awaitMoreWrites();
        assertThat(logIn("reader", hostile, "get", "k")).matches("\\d+");
        assertThat(logIn("reader", hostile, "get", "other")).contains("NOPERM");

        putPassword("main", "new-secret");
        putPassword("reader", "second-secret");
        Eventually.passes(() -> assertThat(logIn("default", "new-secret", "-h", "g-master", "ping"))
                .isEqualTo("PONG"));
        Eventually.passes(
                () -> assertThat(logIn("reader", "second-secret", "get", "k")).matches("\\d+"));
        awaitMoreWrites();
        namespace.kubectl(
                "exec", "client", "--", "sh", "-c", "echo new-secret >/dev/shm/new; mv /dev/shm/new /dev/shm/password");
        awaitMoreWrites();
        group.apply(spec.formatted(0));
        Eventually.passes(
                () -> assertThat(logIn("default", "old-secret", "ping")).contains("WRONGPASS"));
        awaitMoreWrites();

        assertThat(namespace.kubectl("logs", "client")).doesNotContain("wrong");
        assertThat(group.incarnations()).isEqualTo(pods);
        assertThat(namespace.kubectl("get", "pods,statefulsets,rcp,events,configmaps", "-o", "yaml")
                        + namespace.kubectl(
                                "logs", "-l", "redisclusterplus.io/cluster=g", "--all-containers", "--tail=-1")
                        + cluster.kubectl(
                                "-n", "rcp-system", "logs", "-l", "app.kubernetes.io/name=rcp-operator", "--tail=-1"))
                .doesNotContain(
                        "old-secret",
                        "new-secret",
                        "first-secret",
                        "second-secret",
                        namespace.secret("g-internal", "token"),
                        namespace.secret("g-internal", "replication-password"));
    }

    @Test
    void everyPortSpeaksTlsAndANewCertificateNeedsNoRestart() throws IOException {
        Engine.assumeTls();
        TestCertificates authority = new TestCertificates(folder);
        namespace.putCertificate("cert", authority.issue(TestCertificates.Key.RSA_PKCS1));
        Group group = group("g", "{replicas: 1, tls: {secretName: cert}, networkPolicy: {}}")
                .awaitReady();
        String data = group.load(50);
        group.scale(2).awaitReady().assertEveryMemberHas(data);
        String pods = group.incarnations();
        assertThat(namespace
                        .attempt("", "exec", "g-1", "--", "redis-cli", "ping")
                        .output())
                .doesNotContain("PONG");
        assertThat(namespace.fetch("https:g-1:9121", "/metrics").orFail()).contains("redis_up 1");
        assertThat(namespace.fetch("https:g-1:9121", "/drain").output()).contains("for the pod's own kubelet");
        assertThat(namespace.get("networkpolicy/g", "{.spec.ingress[*].ports[*].port}"))
                .isEqualTo("6379 7379 16379 7379 9121 6379 9121");

        namespace.putSecret("cert", Map.of("tls.crt", "not one"));
        assertThat(group.awaitReason("Ready", "CertificateInvalid").message()).contains("tls.crt");
        Path renewed = authority.issue();
        namespace.putCertificate("cert", renewed);
        group.awaitReady();
        // The kubelet would bring the Secret within a minute or two. Any change to a pod makes it look now.
        namespace.kubectl("annotate", "pods", "--all", "renewed=yes");
        for (int port : List.of(6379, 7379, 9121)) {
            Eventually.passes(() -> assertThat(TestCertificates.shownAt(group.forward("g-0", port), renewed))
                    .isEqualTo(renewed.getFileName().toString()));
        }
        assertThat(group.incarnations()).isEqualTo(pods);

        namespace.kubectl("delete", "pod", "g-0");
        group.await(
                "a handover",
                status -> status.master() != null && !status.master().equals("g-0"));
        group.awaitReady().assertEveryMemberHas(data);
    }
}
