package io.redisclusterplus.cli.migrate;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import org.junit.jupiter.api.Test;

/** The release is "shop", in the namespace "prod". Every password has "hush" in it. */
class MigrationTest {
    private Migration migration;
    private String advice;

    private void migrate(String values) {
        migrate(values, new Migration.Options("shop", "prod", "g", null, null, null, null));
    }

    private void migrate(String values, Migration.Options options) {
        migration = Migration.of(tree(values), options);
        advice = String.join("\n", migration.advice());
        assertThat(migration.resource() + advice).doesNotContain("hush");
    }

    private static ObjectNode tree(String yaml) {
        ObjectNode tree = JsonNodeFactory.instance.objectNode();
        ValuesFile.readInto(tree, "values", yaml.getBytes(UTF_8));
        return tree;
    }

    /** {@code expected} is YAML, and null for a field that must be absent. */
    private void assertSpec(String path, String expected) {
        assertThat(migration.resource().at("/spec/" + path).toString())
                .as(path)
                .isEqualTo(
                        expected == null
                                ? ""
                                : tree("it: " + expected).get("it").toString());
    }

    @Test
    void aStandaloneCacheHasNoReplicaPasswordOrVolume() {
        migrate("""
                architecture: standalone
                auth: {enabled: false}
                master: {persistence: {enabled: false}, disableCommands: null, resourcesPreset: small}
                """);

        assertSpec("replicas", "0");
        assertSpec("auth", "{enabled: false}");
        assertSpec("storage", "{enabled: false}");
        assertSpec("resources", "{limits: {memory: 768Mi}}");
        assertSpec("importFrom", "{host: shop-redis-master}");
        assertThat(advice).contains("70% of the memory limit", "master.resourcesPreset");
    }

    @Test
    void withSentinelTheGroupFollowsOnePodAndTheProxyAnswersForSentinel() {
        String values = """
                sentinel: {enabled: true, masterSet: shop, downAfterMilliseconds: 5000}
                master: {resources: {limits: {memory: 9Gi}}}
                replica: {replicaCount: 5, resources: {limits: {memory: 2Gi, cpu: 0.5, ephemeral-storage: 1Gi}}}
                """;
        migrate(values);

        assertSpec("replicas", "4");
        assertSpec("resources/limits", "{cpu: '0.5', memory: 2Gi, ephemeral-storage: 1Gi}");
        assertSpec("proxy", "{replicas: 2, sentinelMasterName: shop}");
        assertSpec("importFrom/host", "shop-redis-node-0.shop-redis-headless");
        assertThat(advice)
                .contains("master.resources\n    With Sentinel the chart ignores", "no Sentinel runs")
                .containsSubsequence(
                        "leads to any node",
                        "get-master-addr-by-name shop",
                        "min-replicas-to-write",
                        "cutOver",
                        "g-proxy:26379",
                        "Helm deletes with the release",
                        "uninstall");

        migrate(values, new Migration.Options("shop", null, null, null, null, null, "shop-redis-node-2"));
        assertSpec("importFrom/host", "shop-redis-node-2.shop-redis-headless");
    }

    @Test
    void objectsAreNamedAsTheChartNamesThem() {
        migrate("{}", new Migration.Options("my-redis", null, null, null, null, null, null));
        assertSpec("importFrom/host", "my-redis-master");
        migrate("nameOverride: kv");
        assertSpec("importFrom/host", "shop-kv-master");
        migrate("{fullnameOverride: kv, auth: {existingSecret: '{{ .Release.Name }}-login'}}");
        assertSpec("importFrom", "{host: kv-master, secretName: shop-login, secretKey: redis-password}");
        migrate(
                "cache: {architecture: standalone}",
                new Migration.Options("shop", null, null, null, "cache", null, null));
        assertSpec("importFrom/host", "shop-cache-master");
        migrate("{}", new Migration.Options(null, null, null, null, null, null, null));
        assertThat(advice).contains("assumed to be called \"redis\"");
    }

    @Test
    void valkeyHasItsOwnNames() {
        migrate("{image: {tag: 8.1.3-debian-12-r3}, primary: {service: {ports: {valkey: 6380}}}}");

        assertSpec("image", "docker.io/valkey/valkey:8.1");
        assertSpec(
                "importFrom",
                "{host: shop-valkey-primary, port: 6380, secretName: shop-valkey, secretKey: valkey-password}");

        migrate("valkey: {sentinel: {enabled: true}}");
        assertSpec("proxy/sentinelMasterName", "myprimary");
    }

    @Test
    void aClusterBecomesShardsAndIsToldThatItsDataStays() {
        migrate("""
                password: hush-hush
                cluster: {nodes: 12, replicas: 2}
                persistence: {size: 20Gi, storageClass: fast}
                redis: {useAOFPersistence: no, configmap: "timeout 300", nodeSelector: {disk: ssd}}
                """);

        assertSpec("shards", "4");
        assertSpec("replicas", "2");
        assertSpec("storage", "{size: 20Gi, mode: RDB, storageClassName: fast}");
        assertSpec("config", "{timeout: '300'}");
        assertSpec("auth", "{secretName: shop-redis-cluster, secretKey: redis-password}");
        assertSpec("podTemplate", "{spec: {nodeSelector: {disk: ssd}}}");
        assertSpec("importFrom", null);
        assertThat(advice).contains("cannot import from a Redis Cluster", "Not carried over: nothing.");
    }

    @Test
    void theKeysOfOlderChartsAreUnderstood() {
        migrate("""
                image: {tag: 6.0.9}
                usePassword: true
                existingSecret: login
                existingSecretPasswordKey: password
                cluster: {enabled: true, slaveCount: 4}
                configmap: "maxmemory 2gb"
                master: {disableCommands: "FLUSHDB,KEYS", service: {port: 7000}}
                slave: {service: {type: NodePort}}
                """);

        assertSpec("replicas", "4");
        assertSpec("image", "docker.io/library/redis:7.4");
        assertSpec("auth", "{secretName: login, defaultUserRules: -flushdb -keys}");
        assertSpec("resources", "{limits: {memory: 2926Mi}}");
        assertSpec("storage/mode", "RDB");
        assertSpec("services", "{replicas: {type: NodePort}}");
        assertSpec("importFrom", "{host: shop-redis-master, port: 7000, secretName: login}");
        assertThat(advice).contains("Not carried over: nothing.");
    }

    @Test
    void settingsAreReadAsRedisReadsThem() {
        migrate("""
                commonConfiguration: |
                  # A comment
                  save 900 1
                  save 60 1000
                  MaxMemory-Policy allkeys-lru
                  notify-keyspace-events "Ex"
                  rename-command CONFIG ""
                  rename-command DEBUG hush-debug
                  loadmodule /opt/m.so hush
                  bind 0.0.0.0
                master:
                  configuration: "timeout 5"
                  extraFlags: ["--maxmemory-policy volatile-ttl", "--lazyfree-lazy-eviction", yes]
                  disableCommands: []
                """);

        assertSpec("config", """
                {save: 900 1 60 1000, maxmemory-policy: volatile-ttl, notify-keyspace-events: Ex, timeout: '5',
                 lazyfree-lazy-eviction: 'yes'}""");
        assertSpec("auth/defaultUserRules", "-config");
        assertThat(advice)
                .contains("(rename-command)", "(loadmodule)", "(bind)", "Stop every app that writes")
                .doesNotContain("config set");
    }

    @Test
    void noPasswordIsPrintedWhereverTheValuesHaveOne() {
        migrate("""
                global: {redis: {password: hush-global}}
                auth:
                  password: hush-default
                  acl:
                    enabled: true
                    users:
                      - {username: App_1, password: hush-user, keys: "~app:*", commands: +@read}
                      - {username: odd, commands: "+@all >hush-rule"}
                commonConfiguration: "requirepass hush-conf\\nmasterauth hush-2\\nhush-alone\\nx.token hush-3"
                master:
                  extraFlags: [--requirepass, hush-flag]
                  extraEnvVars: [{name: X, value: hush-env}]
                  podAnnotations: {checks: '{"password": "hush-json"}', note: is hush-global, team: web}
                  service: {annotations: {example.com/token: hush-service}}
                  sidecars:
                    - {name: a, image: a, env: [{name: DB_PASS, value: hush-sidecar}]}
                    - {name: b, image: b, args: [-a, hush-argument]}
                    - {name: c, image: c, env: [{name: URL, value: "redis://:hush-url@localhost"}]}
                    - {name: d, image: d, env: [{name: OTHER, value: hush-user}]}
                    - {name: e, image: e, command: [run, --password], args: [hush-split]}
                    - {name: f, image: f}
                extraDeploy: [{kind: Secret, stringData: {a: hush-deploy}}]
                """);

        assertSpec(
                "auth/users",
                "[{name: App_1, secretName: g-user-1-app1, rules: '~app:* &* +@read -flushdb -flushall'}]");
        assertSpec("podTemplate", "{metadata: {annotations: {team: web}}, spec: {containers: [{name: f, image: f}]}}");
        assertThat(advice)
                .contains(
                        "(odd)", "(requirepass)", "sidecars[4]", "podAnnotations.checks", "extraEnvVars", "extraDeploy")
                .contains("create secret generic g-user-1-app1");
    }

    @Test
    void whatTheReleaseStillHoldsIsTakenOverOnlyAfterItIsGone() {
        migrate("""
                master:
                  service:
                    type: LoadBalancer
                    nodePorts: {redis: 30379}
                    loadBalancerSourceRanges: [10.0.0.0/8]
                    loadBalancerIP: 10.1.2.3
                    annotations: {example.com/internal: true, external-dns.alpha.kubernetes.io/hostname: kv.example.com}
                """);

        assertSpec("services/master", """
                {type: LoadBalancer, annotations: {example.com/internal: 'true'},
                 loadBalancerSourceRanges: [10.0.0.0/8]}""");
        assertThat(advice)
                .containsSubsequence("master.service.loadBalancerIP", "uninstall", "\"nodePort\":30379", "kv.example");
    }

    @Test
    void aLoadBalancerThatWasOpenToAnybodyAdmitsOnlyPrivateAddressesUnlessItHasTls() {
        migrate("master: {service: {type: LoadBalancer}}");
        assertSpec(
                "services/master",
                "{type: LoadBalancer, loadBalancerSourceRanges: [10.0.0.0/8, 172.16.0.0/12, 192.168.0.0/16]}");
        assertThat(advice).contains("spec.services.master.loadBalancerSourceRanges");

        migrate("{master: {service: {type: LoadBalancer}}, tls: {enabled: true, existingSecret: old}}");
        assertSpec("services/master", "{type: LoadBalancer}");
    }

    @Test
    void tlsNeedsANewCertificateAndAnImportWithoutClientCertificates() {
        migrate("tls: {enabled: true, existingSecret: old, certCAFilename: root.pem}");

        assertSpec("tls", "{secretName: g-tls, clientCertificates: Required}");
        assertSpec("importFrom", "{host: shop-redis-master.prod.svc.cluster.local, secretName: g-import, tls: true}");
        assertThat(advice).contains("tls.authClients=false", "get secret old -o jsonpath='{.data.root\\.pem}'");
    }

    @Test
    void theGroupsPodsGetThroughTheReleasesNetworkPolicy() {
        migrate("networkPolicy: {allowExternal: false, ingressNSMatchLabels: {team: web}}");

        assertSpec("podTemplate/metadata/labels", "{shop-redis-client: 'true'}");
        assertSpec("networkPolicy/clients", """
                [{podSelector: {matchLabels: {shop-redis-client: 'true'}}},
                 {namespaceSelector: {matchLabels: {team: web}}, podSelector: {matchLabels: {}}}]""");
    }

    @Test
    void schedulingRulesAreAboutTheGroupsOwnPods() {
        migrate("""
                master:
                  podLabels: {app.kubernetes.io/name: redis, tier: 1}
                  podAntiAffinityPreset: hard
                  nodeAffinityPreset: {type: hard, key: pool, values: [data]}
                  podSecurityContext: {enabled: false}
                  dnsPolicy: Default
                  topologySpreadConstraints:
                    - {topologyKey: zone, labelSelector: {matchLabels: {app.kubernetes.io/name: redis}}}
                  sidecars: [{name: a, image: a, volumeMounts: [{name: redis-data, mountPath: /data}]}]
                """, new Migration.Options("redis", null, "g", null, null, null, null));

        assertSpec("podTemplate", """
                {metadata: {labels: {tier: '1'}}, spec: {
                  topologySpreadConstraints: [
                    {topologyKey: zone, labelSelector: &own {matchLabels: {redisclusterplus.io/cluster: g}}}],
                  dnsPolicy: Default,
                  affinity: {
                    nodeAffinity: {requiredDuringSchedulingIgnoredDuringExecution: {
                      nodeSelectorTerms: [{matchExpressions: [{key: pool, operator: In, values: [data]}]}]}},
                    podAntiAffinity: {requiredDuringSchedulingIgnoredDuringExecution: [
                      {topologyKey: kubernetes.io/hostname, labelSelector: *own}]}},
                  securityContext: {}}}""");
        assertThat(advice).contains("master.sidecars[0]", "podLabels.app.kubernetes.io/name");
    }

    @Test
    void whatIsNotCarriedOverIsListedEvenIfItIsFalseOrMisspelt() {
        migrate("""
                metrics: {enabled: true}
                existingConfigmap: mine
                master: {pdb: {create: false}, persistence: {existingClaim: data}, tolerations: [{key: a}]}
                replica: {replicacount: 9, resources: {limits: {memory: 2Gi}}, tolerations: [{key: a}]}
                """);

        assertThat(advice)
                .contains("- metrics\n", "existingConfigmap", "master.pdb", "master.persistence.existingClaim")
                .contains("replica.replicacount", "replica.resources")
                .doesNotContain("tolerations");
    }
}
