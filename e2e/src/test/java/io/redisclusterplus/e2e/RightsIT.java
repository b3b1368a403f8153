package io.redisclusterplus.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.testkit.Commands;
import io.redisclusterplus.testkit.Eventually;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What the chart's admission policies let an author name. Groups are tried out or paused, so no pod starts. */
class RightsIT extends ClusterTest {
    private static final String OFFER = "redisclusterplus.io/allow-use=true";
    private static final String GROUP = "";
    private static final String BACKUP = "Backup";
    private static final String SCHEDULE = "BackupSchedule";
    private static final String BUCKET = "{s3: {bucket: abc, secretName: x}}";

    /** Each has a kind, a spec, and the object that it names. */
    private static final String[][] NAMING = {
        {GROUP, "auth: {secretName: x}", "secrets/x"},
        {GROUP, "auth: {users: [{name: u, secretName: x, rules: +get}]}", "secrets/x"},
        {GROUP, "tls: {secretName: x}", "secrets/x"},
        {GROUP, "tls: {secretName: own, backupSecretName: x}", "secrets/x"},
        {GROUP, "importFrom: {host: old, secretName: x}", "secrets/x"},
        {GROUP, "restore: {location: " + BUCKET + "}", "secrets/x"},
        {GROUP, "restore: {location: {volume: {claimName: x}}}", "persistentvolumeclaims/x"},
        {GROUP, "restore: {backupName: x}", "redisclusterplusbackups/x"},
        {GROUP, pod("imagePullSecrets: [{name: x}]"), "secrets/x"},
        {GROUP, pod("serviceAccountName: x"), "serviceaccounts/x"},
        {GROUP, volume("secret: {secretName: x}"), "secrets/x"},
        {GROUP, volume("configMap: {name: x}"), "configmaps/x"},
        {GROUP, volume("persistentVolumeClaim: {claimName: x}"), "persistentvolumeclaims/x"},
        {GROUP, volume("projected: {sources: [{secret: {name: own}}, {secret: {name: x}}]}"), "secrets/x"},
        {GROUP, volume("projected: {sources: [{configMap: {name: x}}]}"), "configmaps/x"},
        {GROUP, volume("projected: {sources: [{serviceAccountToken: {path: t}}]}"), "serviceaccounts/default"},
        {GROUP, container("env: [{name: A, valueFrom: {secretKeyRef: {name: x, key: k}}}]"), "secrets/x"},
        {GROUP, container("env: [{name: A, valueFrom: {configMapKeyRef: {name: x, key: k}}}]"), "configmaps/x"},
        {GROUP, container("envFrom: [{configMapRef: {name: x}}]"), "configmaps/x"},
        {GROUP, pod("initContainers: [{name: c, image: i, envFrom: [{secretRef: {name: x}}]}]"), "secrets/x"},
        {BACKUP, "cluster: g, destination: " + BUCKET, "secrets/x"},
        {BACKUP, "cluster: g, destination: {volume: {claimName: x}}", "persistentvolumeclaims/x"},
        {BACKUP, "cluster: x, destination: {s3: {bucket: abc, secretName: own}}", "redisclusterpluses/x"},
        {SCHEDULE, "cluster: g, schedule: '@daily', destination: " + BUCKET, "secrets/x"},
    };

    private static String pod(String fields) {
        return "podTemplate: {spec: {" + fields + "}}";
    }

    private static String volume(String source) {
        return pod("volumes: [{name: v, " + source + "}]");
    }

    private static String container(String fields) {
        return pod("containers: [{name: redis, " + fields + "}]");
    }

    private static String resource(String kind, String name, String spec) {
        return """
                ---
                {apiVersion: redisclusterplus.io/v1alpha1, kind: RedisClusterPlus%s,
                 metadata: {name: %s}, spec: {%s}}
                """.formatted(kind, name, spec);
    }

    private static String claim(String name, String labels) {
        return """
                ---
                {apiVersion: v1, kind: PersistentVolumeClaim, metadata: {name: %s, labels: {%s}},
                 spec: {accessModes: [ReadWriteOnce], resources: {requests: {storage: 1Gi}}}}
                """.formatted(name, labels);
    }

    /** kubectl learns a short name only when it misses a full one. */
    @BeforeEach
    void learnTheShortNames() {
        namespace.kubectl("get", "redisclusterpluses");
    }

    private void grant(String user, String verb, String resources, String... names) {
        String role = user + "-" + verb;
        namespace.kubectl(
                ProcessTest.with(List.of("create", "role", role, "--verb", verb, "--resource", resources), names));
        namespace.kubectl("create", "rolebinding", role, "--role", role, "--user", user);
        String object = resources.split(",", -1)[0] + (names.length == 0 ? "" : "/" + names[1]);
        Eventually.passes(() -> namespace.kubectl("auth", "can-i", verb, object, "--as", user));
    }

    private Commands.Result create(String user, String yaml) {
        return namespace.attempt(yaml, "create", "--as", user, "--dry-run=server", "-f", "-");
    }

    private Commands.Result change(String object, String spec) {
        return namespace.attempt(
                "",
                "patch",
                object,
                "--as",
                "tenant",
                "--dry-run=server",
                "--type=merge",
                "-p",
                "spec: {" + spec + "}");
    }

    private static void assertRefused(Commands.Result result, String why) {
        assertThat(result.output()).contains(why);
        assertThat(result.status()).isNotZero();
    }

    @Test
    void aTenantNamesOnlyWhatItMayUseOrIsOfferedAndWhoeverRunsPodsNamesAnything() {
        grant("tenant", "create", "rcp,rcpbackup,rcpschedule");
        grant("tenant", "get", "secrets", "--resource-name", "own");
        grant("developer", "create", "deployments,rcp,rcpbackup,rcpschedule");
        String all = IntStream.range(0, NAMING.length)
                .mapToObj(i -> resource(NAMING[i][0], "r" + i, NAMING[i][1]))
                .collect(Collectors.joining());

        create("developer", all).orFail();
        create(
                        "system:serviceaccount:rcp-system:rcp-operator",
                        resource(BACKUP, "b", "cluster: g, destination: " + BUCKET))
                .orFail();
        List<String> refusals = create("tenant", all).output().lines().toList();
        for (int i = 0; i < NAMING.length; i++) {
            String name = "\"r" + i + "\" is forbidden";
            assertThat(refusals)
                    .as(NAMING[i][1])
                    .filteredOn(line -> line.contains(name))
                    .singleElement()
                    .asString()
                    .contains("would use " + NAMING[i][2] + ",");
        }

        namespace.putSecret("x", Map.of("password", "p"));
        namespace.kubectl("create", "configmap", "x");
        namespace.kubectl("create", "serviceaccount", "x");
        namespace.apply(claim("x", "")
                + resource(GROUP, "x", "paused: true")
                + resource(BACKUP, "x", "cluster: none, destination: " + BUCKET));
        namespace.kubectl("label", "secret/x", "cm/x", "pvc/x", "sa/x", "sa/default", "rcp/x", "rcpbackup/x", OFFER);
        String backup = resource(BACKUP, "b", "cluster: g, destination: " + BUCKET);
        Eventually.passes(() -> assertRefused(create("tenant", backup), "would use redisclusterpluses/g,"));
        namespace.kubectl("annotate", "secret/x", "redisclusterplus.io/endpoints=https://s3.amazonaws.com");
        Eventually.passes(() -> create("tenant", all).orFail());

        namespace.kubectl("label", "secret/x", "redisclusterplus.io/allow-use-");
        Eventually.passes(() -> assertRefused(create("tenant", backup), "would use secrets/x,"));
    }

    @Test
    void aTenantsPodsGetNoPrivileges() {
        grant("tenant", "create", "rcp");
        Map.of(
                        volume("hostPath: {path: /srv}"),
                        "hostPath",
                        volume("csi: {driver: d}"),
                        "csi",
                        container("ports: [{containerPort: 1, hostPort: 1}]"),
                        "hostPort",
                        container("securityContext: {privileged: true}"),
                        "securityContext",
                        container("securityContext: {capabilities: {add: [NET_ADMIN]}}"),
                        "securityContext",
                        pod("securityContext: {runAsUser: 0}"),
                        "securityContext",
                        pod("dnsConfig: {nameservers: [192.0.2.1]}"),
                        "nameservers",
                        pod("hostAliases: [{ip: 192.0.2.1, hostnames: [store]}]"),
                        "hostAliases")
                .forEach((spec, what) -> assertRefused(create("tenant", resource(GROUP, "g", spec)), what));

        create("tenant", resource(GROUP, "g", pod("""
                        volumes: [{name: v, emptyDir: {}}], securityContext: {runAsUser: 1000},
                         containers: [{name: c, image: i, env: [{name: A, value: a}]}]"""))).orFail();
    }

    @Test
    void manySecretsStayWithinThePolicysBudget() {
        grant("tenant", "create", "rcp");
        grant("tenant", "get", "secrets");
        grant("other", "create", "rcp");
        grant("other", "get", "secrets", "--resource-name", "own");
        String users = IntStream.range(0, 63)
                .mapToObj(i -> "{name: u" + i + ", secretName: own, rules: +get}, ")
                .collect(Collectors.joining("", "auth: {users: [", "{name: last, secretName: x, rules: +get}]}"));

        create("tenant", resource(GROUP, "g", users)).orFail();
        assertRefused(create("other", resource(GROUP, "g", users)), "too many to check");
    }

    @Test
    void aTenantChangesAnAdministratorsResourcesButNotWhereTheirSecretsGo() {
        grant("tenant", "get", "rcp,rcpschedule");
        grant("tenant", "patch", "rcp,rcp/scale,rcpschedule");
        String containers = "containers: [{name: c, image: %s, resources: {limits: {cpu: %d}}}]";
        String spec = "paused: true, auth: {secretName: a}, importFrom: {host: old, secretName: b}, "
                + pod("volumes: [{name: v, secret: {secretName: c}}], " + containers.formatted("i", 1));
        namespace.apply(resource(GROUP, "g", spec)
                + resource(SCHEDULE, "s", "cluster: g, suspend: true, schedule: '@daily', destination: " + BUCKET));

        change("rcp/g", "image: 'redis:8', config: {hz: 11}, auth: {overlapSeconds: 0}, importFrom: {cutOver: true}")
                .orFail();
        change("rcp/g", pod("nodeSelector: {a: b}, " + containers.formatted("i", 2)))
                .orFail();
        change("rcpschedule/s", "schedule: '@hourly'").orFail();
        namespace.kubectl("scale", "rcp/g", "--replicas=1", "--as", "tenant");

        assertRefused(change("rcp/g", "auth: {secretName: x}"), "secrets/x,");
        assertRefused(change("rcp/g", "auth: {secretKey: other}"), "secrets/a,");
        assertRefused(change("rcp/g", "importFrom: {host: mine}"), "secrets/b,");
        assertRefused(change("rcp/g", pod(containers.formatted("mine", 1))), "secrets/c,");
        assertRefused(change("rcpschedule/s", "destination: {s3: {endpoint: 'https://mine.example'}}"), "secrets/x,");
    }

    @Test
    void aTenantGetsNothingByTheNameOfItsGroup() {
        grant("tenant", "create", "rcp");
        grant("tenant", "get", "rcp");
        grant("tenant", "patch", "rcp");
        String ofGroup = "redisclusterplus.io/cluster: gone, redisclusterplus.io/uid: earlier";
        namespace.putSecret("payroll-auth", Map.of("password", "p"));
        namespace.apply(claim("data-gone-0", ofGroup)
                + "---\n{apiVersion: v1, kind: Secret, metadata: {name: orphan-internal, labels: {"
                + ofGroup.replace("gone", "orphan") + "}}}");
        String all = resource(GROUP, "payroll", "") + resource(GROUP, "gone", "") + resource(GROUP, "orphan", "");

        Eventually.passes(() -> assertThat(create("tenant", all).output())
                .contains("secrets/payroll-auth,", "has left claims", "secrets/orphan-internal,"));
        namespace.attempt(all, "create", "--dry-run=server", "-f", "-").orFail();
        namespace
                .attempt(resource(GROUP, "payroll", "paused: true"), "create", "--as", "tenant", "-f", "-")
                .orFail();
        assertRefused(change("rcp/payroll", "paused: false"), "secrets/payroll-auth,");
        namespace.kubectl("delete", "rcp/payroll");

        namespace.kubectl("label", "secret/payroll-auth", "pvc/data-gone-0", "secret/orphan-internal", OFFER);
        Eventually.passes(() -> create("tenant", all).orFail());
    }

    @Test
    void aNewLoadBalancerNeedsSourceRangesOrTls() {
        String open = "{type: LoadBalancer}";
        String ranges = "loadBalancerSourceRanges: [10.0.0.0/8]";
        String ranged = "service: {type: LoadBalancer, " + ranges + "}";
        grant("tenant", "create", "rcp,pods");
        grant("tenant", "get", "rcp");
        grant("tenant", "patch", "rcp");
        Map.of(
                        "service: " + open, "g-master",
                        "services: {read: " + open + "}", "g-read",
                        "proxy: {}, services: {proxy: " + open + "}", "g-proxy",
                        ranged + ", services: {replicas: {loadBalancerSourceRanges: []}}", "g-replicas")
                .forEach((spec, service) ->
                        assertRefused(create("tenant", resource(GROUP, "g", spec)), service + " would be a Load"));
        create(
                        "tenant",
                        resource(GROUP, "a", "tls: {secretName: x}, service: " + open)
                                + resource(GROUP, "b", "service: {" + ranges + "}, services: {master: " + open + "}")
                                + resource(GROUP, "c", "services: {read: {type: LoadBalancer, enabled: false}}"))
                .orFail();

        namespace.apply(resource(GROUP, "g", "paused: true, " + ranged));
        assertRefused(change("rcp/g", "service: {loadBalancerSourceRanges: null}"), "g-master would be a Load");
    }
}
