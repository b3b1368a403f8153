package io.redisclusterplus.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.e2e.cluster.Group;
import io.redisclusterplus.testkit.Commands;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.text.ShellScripts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code kubectl rcp migrate} and {@code report} on a cluster. Run it with {@code make e2e ONLY=AdoptionRun}. */
class AdoptionRun extends ClusterTest {
    private static final String PASSWORD = "correct-horse-battery";
    private static final String GROUP = "shop-redis-rcp";
    private static final String OLD_MASTER = "shop-redis-node-1";

    private static final String VALUES = """
            USER-SUPPLIED VALUES:
            auth: {existingSecret: shop-login, existingSecretPasswordKey: password}
            sentinel: {enabled: true, masterSet: shop, quorum: 2}
            commonConfiguration: |
              appendonly yes
              maxmemory-policy volatile-lru
            replica:
              replicaCount: 3
              disableCommands: []
              persistence: {size: 100Mi}
              resources: {limits: {memory: 256Mi}}
            """;

    /** A Redis and a Sentinel under the chart's names. The master is the second node, as after a failover. */
    private static final String NODE = "export REDISCLI_AUTH=" + PASSWORD + " OLD_MASTER=" + OLD_MASTER + "\n"
            + ShellScripts.read(AdoptionRun.class, "sentinel-node.sh");

    /** An app that finds its master through the Sentinel named in a file. Each reply is the number that it wrote. */
    private static final String APP =
            "export REDISCLI_AUTH=" + PASSWORD + "\n" + ShellScripts.read(AdoptionRun.class, "sentinel-app.sh");

    @TempDir
    private Path folder;

    @Test
    void aSentinelSetUpMovesInUnderLoadAndLosesNoAcknowledgedWrite() throws IOException {
        startSentinelSetUp();
        namespace.runPod("app", APP, pod -> {});
        awaitMoreWrites();

        Files.writeString(folder.resolve("values.yaml"), VALUES);
        String advice = shell("kubectl rcp migrate values.yaml --release shop -n " + namespace.name() + " --image "
                + cluster.redisImage() + " >group.yaml");
        assertThat(advice).contains("sentinel", "leads to any node").doesNotContain(PASSWORD);
        shell("kubectl apply -f group.yaml");
        Group group = Group.existing(namespace, GROUP, false);
        group.awaitReason("ImportSynced", "Following");
        shell(command(advice, "condition=ImportSynced"));

        assertThat(shell(command(advice, "get-master-addr-by-name"))).startsWith(OLD_MASTER + ".");
        shell(command(advice, "\"host\"").replace("POD", OLD_MASTER));
        shell(command(advice, "condition=ImportSynced"));
        awaitMoreWrites();

        shell(command(advice, "min-replicas-to-write").replace("shop-redis-node-0", OLD_MASTER));
        assertThat(shell(command(advice, "grep role:").replace("shop-redis-node-0", OLD_MASTER)))
                .isEqualTo("role:master");
        shell(command(advice, "cutOver"));
        group.awaitReady();
        shell(command(advice, "condition=Ready"));
        assertThat(inApp("grep -c NOREPLICAS replies")).isNotEqualTo("0");

        assertThat(advice).contains(GROUP + "-proxy:26379");
        inApp("echo " + GROUP + "-proxy >next; mv next sentinel");
        awaitMoreWrites();
        shell(command(advice, "\"importFrom\":null"));
        group.awaitReady();
        awaitMoreWrites();
        inApp("touch stop");
        Eventually.holds("the app to stop", () -> inApp("ls").contains("stopped"));

        assertEveryAcknowledgedWriteIsIn(group);
        assertThat(group.redis(group.master(), "config", "get", "maxmemory-policy", "appendonly"))
                .contains("volatile-lru", "yes");
        assertThat(group.replicas()).hasSize(2);
        assertThat(sentinel("replicas").lines().filter(line -> line.endsWith(":6379")))
                .as("a Sentinel that could reach a member would make it a replica again")
                .isNotEmpty()
                .allMatch(replica -> replica.matches("(shop-redis-node-.*|rcp-import\\.invalid\\.):6379"));
    }

    private void startSentinelSetUp() {
        namespace.putSecret("shop-login", Map.of("password", PASSWORD));
        namespace.apply("""
                ---
                {apiVersion: v1, kind: Service, metadata: {name: shop-redis-headless},
                 spec: {clusterIP: None, publishNotReadyAddresses: true, selector: {app: old}}}
                ---
                {apiVersion: v1, kind: Service, metadata: {name: shop-redis},
                 spec: {selector: {app: old}, ports: [{name: redis, port: 6379}, {name: sentinel, port: 26379}]}}
                """);
        for (String node : List.of(OLD_MASTER, "shop-redis-node-0", "shop-redis-node-2")) {
            namespace.runPod(node, NODE, pod -> {
                pod.setHostname(node);
                pod.setSubdomain("shop-redis-headless");
            });
            namespace.kubectl("label", "pod", node, "app=old");
        }
        Eventually.passes(() -> assertThat(sentinel("master")).contains("num-slaves\n2\n", "num-other-sentinels\n2\n"));
    }

    private String sentinel(String question) {
        String ask = "REDISCLI_AUTH=" + PASSWORD + " redis-cli -p 26379 sentinel " + question + " shop";
        return namespace.attempt("", "exec", OLD_MASTER, "--", "sh", "-c", ask).output();
    }

    private void assertEveryAcknowledgedWriteIsIn(Group group) {
        String numbers = "grep -E '^[0-9]+$' replies";
        List<String> acknowledged = inApp(numbers).lines().toList();
        assertThat(acknowledged).hasSizeGreaterThan(3000);
        List<String> found = inApp(numbers + " | while read -r n; do echo get written:$n; done | REDISCLI_AUTH="
                        + PASSWORD + " redis-cli -h " + GROUP + "-master")
                .lines()
                .toList();
        assertThat(found).as(group::diagnosis).isEqualTo(acknowledged);
        System.out.println("All " + acknowledged.size() + " acknowledged writes are in the group");
    }

    private void awaitMoreWrites() {
        long before = acknowledgedWrites();
        Eventually.holds("1,000 more writes", () -> acknowledgedWrites() > before + 1000);
    }

    private long acknowledgedWrites() {
        return Long.parseLong(inApp("grep -cE '^[0-9]+$' replies || true"));
    }

    private String inApp(String script) {
        return namespace.kubectl("exec", "app", "--", "bash", "-c", "cd /dev/shm; " + script);
    }

    /** The first of the printed commands that has those words. */
    private static String command(String advice, String words) {
        return advice.lines()
                .map(String::strip)
                .filter(line -> line.startsWith("kubectl") && line.contains(words))
                .findFirst()
                .orElseThrow(() -> new AssertionError("No command has " + words + ":\n" + advice));
    }

    private String shell(String command) {
        ProcessBuilder bash = new ProcessBuilder("bash", "-c", command).directory(folder.toFile());
        bash.environment().put("KUBECONFIG", cluster.kubeconfig().toString());
        bash.environment().put("PATH", Path.of("dist/bin").toAbsolutePath() + ":" + System.getenv("PATH"));
        return Commands.run(bash, "");
    }

    @Test
    void aReportHasStatusEventsAndLogsAndNoSecret() {
        namespace.putSecret("login", Map.of("password", PASSWORD));
        Group group = group("g", """
                {replicas: 0, proxy: {replicas: 1}, auth: {secretName: login},
                  config: {maxmemory-policy: allkeys-lru, no-such-setting: hidden-in-config},
                  podTemplate: {metadata: {annotations: {note: hidden-in-annotation}},
                    spec: {containers: [{name: redis, env: [{name: ANYTHING, value: hidden-in-env}]}]}}}""");
        group.await(
                "a master",
                status -> status.master() != null && status.condition("Ready").isPresent());
        namespace.kubectl("rollout", "status", "deployment/g-proxy", "--timeout", "3m");
        String token = namespace.secret("g-internal", "token");
        group.redis(
                "g-0",
                "eval",
                "redis.log(redis.LOG_WARNING, 'a script says ' .. ARGV[1])",
                "0",
                PASSWORD + " " + token);

        String report = new Plugin(namespace).run("report", "g");

        assertThat(report)
                .contains("g-0 is master", "allkeys-lru", "ANYTHING", "a script says [redacted] [redacted]")
                .contains("StatefulSet g", "Deployment g-proxy", "Service g-master", "log of g-0/sync", "/proxy =====")
                .contains("/operator =====", "Missing from this report =====\nNothing.")
                .doesNotContain(PASSWORD, token, "hidden-in");
    }
}
