package io.redisclusterplus.e2e.features;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.e2e.ClusterTest;
import io.redisclusterplus.e2e.ProcessTest;
import io.redisclusterplus.e2e.cluster.Group;
import io.redisclusterplus.testkit.Eventually;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** What somebody who may create the product's resources, and nothing else, cannot get from the operator. */
class TenancyRun extends ClusterTest {
    private static final String OPT_IN = "redisclusterplus.io/allow-use=true";

    private static String resource(String kind, String name, String spec) {
        return """
                ---
                {apiVersion: redisclusterplus.io/v1alpha1, kind: RedisClusterPlus%s,
                 metadata: {name: %s}, spec: %s}""".formatted(kind, name, spec);
    }

    private void createClaim(String name) {
        namespace.apply("---\n{apiVersion: v1, kind: PersistentVolumeClaim, metadata: {name: " + name + "},"
                + " spec: {accessModes: [ReadWriteOnce], resources: {requests: {storage: 1Gi}}}}");
    }

    private void awaitRefusal(String object, String why) {
        Eventually.passes(
                () -> assertThat(namespace.get(object, "{.status.conditions[?(@.reason=='NotAllowed')].message}"))
                        .as(() -> namespace.kubectl("describe", object))
                        .contains(why));
    }

    private void backUpTo(String name, String s3) {
        namespace.apply(resource("Backup", name, "{cluster: g, destination: {s3: {bucket: abc, " + s3 + "}}}"));
    }

    @Test
    void noGroupGetsTheOperatorsServiceAccount() {
        cluster.attempt(
                        Group.yaml("g", "{replicas: 0, podTemplate: {spec: {serviceAccountName: rcp-operator}}}"),
                        "kubectl",
                        List.of("-n", "rcp-system", "apply", "-f", "-"))
                .orFail();
        try {
            Eventually.passes(() -> assertThat(cluster.kubectl("-n", "rcp-system", "describe", "rcp/g"))
                    .contains("NotAllowed", "the operator's own ServiceAccount"));
            assertThat(cluster.kubectl("-n", "rcp-system", "get", "statefulsets", "-o", "name"))
                    .isEmpty();
        } finally {
            cluster.kubectl("-n", "rcp-system", "delete", "rcp/g");
        }
    }

    @Test
    void theBuiltInRolesCoverTheResourcesButNotTheirStatus() {
        for (String role : List.of("view", "edit", "admin")) {
            namespace.kubectl("create", "rolebinding", role, "--clusterrole", role, "--user", role);
            Eventually.holds(role + " to read", () -> may(role, "list", "rcp"));
            for (String kind : List.of("rcp", "rcpbackup", "rcpschedule")) {
                assertThat(may(role, "create", kind)).as(role + kind).isEqualTo(!role.equals("view"));
                assertThat(may(role, "patch", kind, "--subresource=status")).isFalse();
            }
            assertThat(may(role, "patch", "rcp", "--subresource=scale")).isEqualTo(!role.equals("view"));
        }
    }

    private boolean may(String user, String... what) {
        return namespace
                        .attempt("", ProcessTest.with(List.of("auth", "can-i", "--as", user), what))
                        .status()
                == 0;
    }

    @Test
    void aClaimThatNoGroupMadeIsNotTakenUntilItsOwnerAllowsIt() {
        createClaim("data-g-0");
        Group group = group("g", "{replicas: 0, storage: {size: 1Gi}}");

        awaitRefusal("rcp/g", "was not made by a group");
        assertThat(namespace.kubectl("get", "pods", "-o", "name")).isEmpty();

        namespace.kubectl("label", "pvc/data-g-0", OPT_IN);
        group.awaitReady();
    }

    @Test
    void strictModeUsesOnlyWhatIsOfferedAndLeavesRunningGroupsServing() {
        namespace.putSecret("login", Map.of("password", "of-the-group"));
        namespace.putSecret("other", Map.of("password", "of-another-app"));
        namespace.putSecret("bucket", Map.of("AWS_ACCESS_KEY_ID", "a", "AWS_SECRET_ACCESS_KEY", "b"));
        Group group = group("g", "{replicas: 0, auth: {secretName: login}}").awaitReady();
        String pods = group.incarnations();
        try {
            cluster.installChart("--set", "security.strict=true");

            awaitRefusal("rcp/g", "Secret login");
            assertThat(group.redis("g-0", "set", "k", "v")).isEqualTo("OK");
            namespace.kubectl("label", "secret/login", OPT_IN);
            assertThat(group.awaitReady().incarnations()).isEqualTo(pods);

            groupsThatAskForMoreAreRefused();
            backupsGoOnlyWhereTheSecretSays();
        } finally {
            cluster.installChart("--reset-values");
            cluster.scaleOperator(2);
        }
    }

    private void groupsThatAskForMoreAreRefused() {
        Map.of(
                        "serviceAccountName",
                        "default",
                        "containers",
                        "[{name: x, image: x}]",
                        "initContainers",
                        "[{name: x, image: x}]",
                        "volumes",
                        "[{name: x, secret: {secretName: other}}]")
                .forEach((field, value) -> {
                    String name = field.toLowerCase(Locale.ROOT);
                    group(name, "{podTemplate: {spec: {" + field + ": " + value + "}}}");
                    awaitRefusal("rcp/" + name, "spec.podTemplate.spec." + field);
                });
        group("importer", "{importFrom: {host: g-master, secretName: other}}");
        awaitRefusal("rcp/importer", "Secret other");

        assertThat(namespace.kubectl("get", "statefulsets", "-o", "name")).isEqualTo("statefulset.apps/g");
        assertThat(namespace.kubectl("get", "secrets", "-l", "redisclusterplus.io/cluster", "-o", "yaml"))
                .doesNotContain(Base64.getEncoder().encodeToString("of-another-app".getBytes(UTF_8)));
    }

    private void backupsGoOnlyWhereTheSecretSays() {
        backUpTo("b", "secretName: bucket, endpoint: 'http://127.0.0.1:9'");
        awaitRefusal("rcpbackup/b", "Secret bucket is not used");
        namespace.kubectl("label", "secret/bucket", OPT_IN);
        awaitRefusal("rcpbackup/b", "List the endpoints");
        namespace.kubectl("annotate", "secret/bucket", "redisclusterplus.io/endpoints=http://127.0.0.1:90");
        awaitRefusal("rcpbackup/b", "is not for http://127.0.0.1:9:");

        backUpTo("identity", "serviceAccountName: default, endpoint: 'http://127.0.0.1:9'");
        awaitRefusal("rcpbackup/identity", "ServiceAccount default");

        createClaim("backups");
        namespace.apply(resource("Backup", "v", "{cluster: g, destination: {volume: {claimName: backups}}}"));
        awaitRefusal("rcpbackup/v", "PersistentVolumeClaim backups");
        assertThat(namespace.kubectl("get", "jobs", "-o", "name")).isEmpty();

        namespace.kubectl("label", "pvc/backups", OPT_IN);
        namespace.kubectl("wait", "--for", "condition=Complete", "--timeout", "3m", "rcpbackup/v");
    }

    @Test
    void aSchedulesBackupsStillCountAfterTheNamespaceIsRestored() {
        String schedule = resource(
                "BackupSchedule",
                "s",
                "{cluster: g, schedule: '* * * * *', retention: {keep: 1},"
                        + " destination: {volume: {claimName: backups}}}");
        createClaim("backups");
        group("g", "{replicas: 0}").awaitReady();
        namespace.apply(schedule);
        String first = Eventually.waiting("a backup")
                .until(() -> namespace.get("rcpschedule/s", "{.status.lastSuccessfulBackup}"), name -> !name.isEmpty());
        namespace.kubectl("delete", "rcpschedule/s");
        String saved = namespace.kubectl("get", "rcpbackup/" + first, "secret/rcp-backup-schedules", "-o", "json");
        namespace.kubectl("delete", "rcpbackup", "--all");
        namespace.kubectl("delete", "secret/rcp-backup-schedules");

        namespace
                .attempt(saved.replaceAll("\"(uid|resourceVersion)\": \"[^\"]*\"", "\"$1\": null"), "create", "-f", "-")
                .orFail();
        namespace.kubectl("wait", "--for", "condition=Complete", "--timeout", "1m", "rcpbackup/" + first);
        namespace.apply(schedule);

        namespace.kubectl("wait", "--for", "delete", "--timeout", "4m", "rcpbackup/" + first);
        assertThat(namespace.get("rcpschedule/s", "{.status.lastSuccessfulBackup}"))
                .isGreaterThan(first);
    }
}
