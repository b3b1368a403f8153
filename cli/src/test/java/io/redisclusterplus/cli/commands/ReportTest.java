package io.redisclusterplus.cli.commands;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Base64;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Every secret here has "hush" in it. */
class ReportTest {
    private static final String GROUP = """
            apiVersion: redisclusterplus.io/v1alpha1
            kind: RedisClusterPlus
            metadata:
              name: g
              namespace: shop
              generation: 1
              annotations:
                kubectl.kubernetes.io/last-applied-configuration: '{"spec":{"config":{"old":"hush-applied"}}}'
                redisclusterplus.io/switchover: g-1
              managedFields: [{manager: kubectl}]
            spec:
              auth: {secretName: login}
              config: {maxmemory: 100mb, maxmemory-policy: allkeys-lru, odd.setting: hush-config, db.pass: 71735}
              modules: [{path: /opt/m.so, args: [hush-module]}]
              podTemplate:
                metadata: {annotations: {agent/checks: hush-annotation}}
                spec:
                  volumes: [{name: v, csi: {driver: d, volumeAttributes: {key: hush-volume}}}]
                  containers:
                    - name: agent
                      image: agent:1
                      command: [run, hush-command]
                      env: [{name: PLAIN, value: hush-variable}, {name: DB_PASS, value: hush}]
                      envFrom: [{secretRef: {name: agent}}]
                      readinessProbe:
                        httpGet: {port: 80, path: "/?k=hush-path", httpHeaders: [{name: K, value: hush-header}]}
            status:
              observedGeneration: 1
              members: []
              conditions:
                - {type: Ready, status: "False", reason: Syncing, message: 0 of 1 replicas is ready}
                - {type: ConfigApplied, status: "False", reason: Refused, message: Redis refuses hush-config}
            """;

    private static final String PODS = """
            kind: PodList
            items:
              - metadata: {name: g-0, namespace: shop}
                spec: {containers: [{name: injected, args: [hush-injected], env: [{name: X, value: hush-webhook}]}]}
                status:
                  containerStatuses:
                    - {name: redis, restartCount: 1, lastState: {terminated: {reason: OOMKilled, message: hush-last}}}
                    - {name: sync, restartCount: 0}
                    - {name: agent, restartCount: 0}
            """;

    private static final String EVENTS = """
            items:
              - {involvedObject: {kind: Pod, name: g-3}, reason: Killing, message: later, lastTimestamp: "2026-02"}
              - {involvedObject: {kind: RedisClusterPlus, name: g}, reason: Failover, eventTime: "2026-01",
                 message: earlier with hush-token}
              - {involvedObject: {kind: Pod, name: g-0, fieldPath: "spec.containers{agent}"}, reason: Unhealthy,
                 message: the probe said hush-probe}
              - {involvedObject: {kind: Pod, name: g-other-0}, reason: OfAnotherGroup}
            """;

    private FakeApiServer api;

    @BeforeEach
    void describeAGroup(@TempDir Path folder) throws IOException {
        api = new FakeApiServer(folder);
        api.object("/version", "gitVersion: v1.37.2");
        api.object("/redisclusterpluses/g", GROUP);
        api.object("/shop/pods\\?.*cluster%3Dg", PODS);
        api.object("/shop/events", EVENTS);
        api.object("/rcp-system/pods\\?.*", """
                apiVersion: v1
                kind: PodList
                items:
                  - metadata: {name: op, namespace: rcp-system}
                    spec: {containers: [{name: operator, image: "rcp-operator:7"}]}
                    status: {containerStatuses: [{name: operator, ready: false, restartCount: 0}]}
                """);
        secret("g-internal", "token", "hush-token");
        secret("login", "password", "hush \"login\"\n");
        secret("agent", "KEY", "hush-referenced");
        api.on("/g-0/log\\?container=redis.*", body -> """
                Ready to accept connections \033[2J
                a script says hush "login", hush-variable, hush-module, hush and hush-referenced
                """);
        api.on("/g-0/log\\?container=redis.*previous=true", body -> "crashed\nargv[2]: '\"hush-user-data\"'\n");
        api.on("/g-0/log\\?container=sync.*", body -> "following redis://u:hush-url@old:6379\n");
        api.on("/g-0/log\\?container=agent.*", body -> "hush-foreign-log\n");
        api.on("/op/log\\?.*", body -> "the operator cannot start\n");
    }

    private void secret(String name, String key, String value) {
        api.object(
                "/secrets/" + name,
                "data: {" + key + ": " + Base64.getEncoder().encodeToString(value.getBytes(UTF_8)) + "}");
    }

    @AfterEach
    void stop() {
        api.close();
    }

    @Test
    void itHasWhatABugReportNeedsAndNoSecret() {
        Invocation run = api.run("report", "g");

        assertThat(run.status()).as(run.err()).isZero();
        assertThat(run.out() + run.err()).doesNotContain("hush", "71735", "\033", "managedFields", "OfAnotherGroup");
        assertThat(run.out())
                .contains("v1.37.2", "rcp-operator:7 in op, not ready", "shop/g: Syncing", "Redis refuses [redacted]")
                .contains("100mb", "allkeys-lru", "DB_PASS", "OOMKilled", "switchover: \"g-1\"", "===== Pod g-0")
                .containsSubsequence("Failover", "Killing")
                .contains("Ready to accept", "crashed", "@old:6379", "the operator cannot start")
                .endsWith("Nothing.\n\n");
    }

    @Test
    void bothTokensOfARotationAreRemoved() {
        secret("g-internal", "tokens", "token hush-token\ntoken hush-next\nmember 10.0.0.7\n");
        api.on("/op/log\\?.*", body -> "10.0.0.7 has hush-next\n");

        assertThat(api.run("report", "g").out())
                .contains("10.0.0.7 has [redacted]")
                .doesNotContain("hush");
    }

    @Test
    void whatMayNotBeReadIsNamedAndTheRestIsStillCollected() {
        api.forbid("/events");
        api.forbid("/rcp-system/.*");

        Invocation run = api.run("report", "g");

        assertThat(run.status()).isZero();
        assertThat(run.out()).contains("Ready to accept", "Could not read the Events. it is forbidden");
        assertThat(run.err()).contains("the operator's pods");
        assertThat(run.out()).doesNotContain("hush");
    }

    @Test
    void logsAreLeftOutWhenTheSecretsToRemoveFromThemCannotBeRead() {
        api.forbid("/secrets/login");

        Invocation run = api.run("report", "g");

        assertThat(run.out()).contains("shop/g: Syncing").doesNotContain("hush", "Ready to accept");
        assertThat(run.err()).contains("the Secret login", "logs are left out");
    }

    @Test
    void logsCanBeLeftOut() {
        assertThat(api.run("report", "g", "--tail=0").out()).contains("Events").doesNotContain("log of");
    }
}
