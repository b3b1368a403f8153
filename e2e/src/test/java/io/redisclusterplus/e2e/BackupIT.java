package io.redisclusterplus.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import io.redisclusterplus.api.BackupStatus;
import io.redisclusterplus.e2e.cluster.Group;
import io.redisclusterplus.e2e.cluster.Namespace;
import io.redisclusterplus.e2e.cluster.Sandbox;
import io.redisclusterplus.e2e.shards.Shards;
import io.redisclusterplus.testkit.Commands;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.S3Server;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;

class BackupIT extends ClusterTest {
    private static final String SECRET_KEY = "never-to-be-shown";
    private static final String VOLUME = "{volume: {claimName: backups}}";

    private static String yaml(String kind, String metadata, String spec) {
        return "---\n{apiVersion: redisclusterplus.io/v1alpha1, kind: RedisClusterPlus%s, metadata: %s, spec: %s}"
                .formatted(kind, metadata, spec);
    }

    private void backUp(String name, String more) {
        namespace.apply(yaml("Backup", "{name: " + name + "}", "{cluster: g, " + more + "}"));
    }

    private BackupStatus await(String backup, String reason) {
        Commands.Result waited = namespace.attempt(
                "",
                "wait",
                "--timeout",
                "3m",
                "rcpbackup/" + backup,
                "--for",
                "jsonpath={.status.conditions[0].reason}=" + reason);
        assertThat(waited.status())
                .as(() -> namespace.kubectl("describe", "rcpbackup,jobs,pods"))
                .isZero();
        return new KubernetesSerialization()
                .unmarshal(namespace.get("rcpbackup/" + backup, "{.status}"), BackupStatus.class);
    }

    private void awaitGone(String backup) {
        namespace.kubectl("wait", "rcpbackup/" + backup, "--timeout", "3m", "--for", "delete");
    }

    private static void createSecret(Namespace in) {
        in.kubectl(
                "create",
                "secret",
                "generic",
                "bucket",
                "--from-literal",
                "AWS_ACCESS_KEY_ID=backups\n",
                "--from-literal",
                "AWS_SECRET_ACCESS_KEY=" + SECRET_KEY);
    }

    private static String bucket(S3Server s3, String name, String path) {
        return "{s3: {bucket: %s, endpoint: '%s', secretName: bucket}, path: '%s'}"
                .formatted(name, s3.endpoint(), path);
    }

    @SideBySide
    void aGroupIsRestoredFromABucketElsewhereButNeverFromACutBackup() throws IOException {
        assumeTrue(S3Server.isAvailable(), "gofakes3 is built with Go, which is not installed");
        Sandbox sandbox = Sandbox.required(cluster);
        String node = cluster.kubectl("get", "node", "node-1", "-o", "jsonpath={.status.addresses[0].address}");
        try (S3Server s3 = new S3Server(sandbox.command("run", "node-1"), node);
                Namespace elsewhere = new Namespace(cluster)) {
            Group source = group("g", "{replicas: 1}");
            createSecret(elsewhere);
            String digest = source.awaitReady().load(200);
            backUp("first", "destination: " + bucket(s3, S3Server.BUCKET, "/redis/"));
            assertThat(await("first", "SecretMissing").message()).contains("bucket");
            createSecret(namespace);
            backUp("mistyped", "destination: " + bucket(s3, "bakcups", ""));

            BackupStatus first = await("first", "Completed");
            Path rdb = s3.objects().resolve(first.location().path()).resolve("dump-0.rdb");
            assertThat(first.parts().getFirst().source())
                    .isEqualTo(source.replicas().getFirst());
            assertThat(Commands.run("sha256sum", rdb.toString()))
                    .startsWith(first.parts().getFirst().sha256());
            assertThat(await("mistyped", "JobFailed").message()).contains("NoSuchBucket");

            byte[] whole = Files.readAllBytes(rdb);
            Files.write(rdb, Arrays.copyOf(whole, whole.length - 1));
            Group copy = new Group(
                    elsewhere,
                    "copy",
                    "{replicas: 1, restore: {location: " + namespace.get("rcpbackup/first", "{.status.location}")
                            + "}}");

            assertThat(copy.awaitReason("Ready", "RestoreRefused").message()).contains("is cut");
            assertThat(copy.master()).isNull();

            Files.write(rdb, whole);
            elsewhere.kubectl("delete", "jobs", "--all", "--wait=false");
            copy.awaitReady().assertEveryMemberHas(digest);
            assertThat(namespace.kubectl("get", "rcpbackup,jobs,pods,events", "-o", "yaml")
                            + namespace.kubectl("logs", "-l", "app.kubernetes.io/name=rcp-backup"))
                    .contains("dump-0.rdb")
                    .doesNotContain(SECRET_KEY, source.password());

            retentionCountsOnlyWhatTheScheduleMade(s3);
        }
    }

    /** Moves the schedule back, so that its last time has just been missed. Returns the backup that it then takes. */
    private String missedBackup(String cron, String before) {
        namespace.kubectl("patch", "rcpschedule/often", "--type", "merge", "-p", "spec: {suspend: true}");
        namespace.kubectl("wait", "rcpschedule/often", "--for", "jsonpath={.status.conditions[0].reason}=Suspended");
        namespace.kubectl(
                "patch",
                "rcpschedule/often",
                "--subresource",
                "status",
                "--type",
                "merge",
                "-p",
                "status: {lastScheduleTime: '2020-01-01T00:00:00Z'}");
        namespace.kubectl(
                "patch",
                "rcpschedule/often",
                "--type",
                "merge",
                "-p",
                "spec: {suspend: false, schedule: '" + cron + "'}");
        return Eventually.waiting("a scheduled backup")
                .until(
                        () -> namespace.get("rcpschedule/often", "{.status.lastSuccessfulBackup}"),
                        name -> !name.equals(before));
    }

    private void retentionCountsOnlyWhatTheScheduleMade(S3Server s3) {
        namespace.apply(yaml(
                "BackupSchedule",
                "{name: often}",
                "{cluster: g, schedule: '@yearly', suspend: true, retention: {keep: 1}, destination: "
                        + bucket(s3, S3Server.BUCKET, "scheduled") + "}"));
        String older = missedBackup("0 0 1 1 *", "");
        Path olderFiles =
                s3.objects().resolve(await(older, "Completed").location().path());
        String forged = "often-20990101-0000";
        namespace.apply(yaml(
                "Backup",
                "{name: " + forged + ", labels: {redisclusterplus.io/schedule: often}}",
                "{cluster: g, destination: " + bucket(s3, S3Server.BUCKET, "scheduled") + "}"));
        await(forged, "Completed");
        assertThat(namespace.get("rcpschedule/often", "{.status.lastSuccessfulBackup}"))
                .isEqualTo(older);
        assertThat(olderFiles.resolve("dump-0.rdb")).exists();

        String latest = missedBackup("0 0 1 7 *", older);
        awaitGone(older);
        assertThat(olderFiles.resolve("dump-0.rdb")).doesNotExist();
        assertThat(namespace
                        .kubectl(
                                "get",
                                "rcpbackup",
                                "-l",
                                "redisclusterplus.io/schedule",
                                "-o",
                                "custom-columns=:metadata.name",
                                "--no-headers")
                        .lines())
                .containsExactlyInAnyOrder(latest, forged);
        Path kept = s3.objects().resolve(await(latest, "Completed").location().path());
        namespace.kubectl("delete", "rcpschedule/often", "rcp/g");
        namespace.kubectl("delete", "rcpbackup/" + latest);
        assertThat(kept.resolve("dump-0.rdb")).exists();
    }

    @SideBySide
    void backupsOnAVolumeOutliveTheirGroupsAndLeadToShards() {
        namespace.apply("---\n{apiVersion: v1, kind: PersistentVolumeClaim, metadata: {name: backups},"
                + " spec: {accessModes: [ReadWriteOnce], resources: {requests: {storage: 1Gi}}}}");
        Group plain = group("g", "{replicas: 0}").awaitReady();
        plain.redis("g-0", "debug", "populate", "1000");
        backUp("plain", "deletionPolicy: Delete, destination: " + VOLUME);
        assertThat(await("plain", "Completed").parts().getFirst().source()).isEqualTo("g-0");
        namespace.kubectl("delete", "rcp/g");

        Group sharded = group("g", "{shards: 2, replicas: 0, restore: {backupName: plain}}")
                .awaitReady();
        backUp("sharded", "destination: " + VOLUME);
        Group copy = group("copy", "{shards: 2, replicas: 0, restore: {backupName: sharded}}");
        namespace.attempt("", "delete", "rcpbackup/plain", "--wait=false").orFail();
        assertThat(await("sharded", "Completed").parts()).hasSize(2);

        assertThat(new Shards(copy.awaitReady()).keys()).isEqualTo(1000);
        new Shards(copy).assertClean();
        for (int shard = 0; shard < 2; shard++) {
            assertThat(copy.redis(copy.masterOf(shard), "debug", "digest"))
                    .isEqualTo(sharded.redis(sharded.masterOf(shard), "debug", "digest"));
        }
        awaitGone("plain");
    }

    @SideBySide
    void whatCouldNeverWorkIsRefusedAtApply() {
        Map<String, String> destinations = Map.of(
                "{}", "exactly one of s3 and volume",
                "{volume: {claimName: v}, path: a/../b}", "no folder called",
                "{volume: {claimName: v}, path: '$(HOME) --id=x'}", "may have only letters",
                "{s3: {bucket: 's3://b/c', secretName: s}}", "a bucket's name alone",
                "{s3: {bucket: abc, secretName: s, endpoint: 'https://me:pw@store.invalid'}}", "no login in it");
        destinations.forEach((destination, why) ->
                assertRefused(yaml("Backup", "{name: b}", "{cluster: g, destination: " + destination + "}"), why));
        assertRefused(
                yaml(
                        "BackupSchedule",
                        "{name: s}",
                        "{cluster: g, schedule: '0 0 2 * * *', destination: " + VOLUME + "}"),
                "five cron fields");
        Map.of("''", "should match", "0", "above zero")
                .forEach((cpu, why) -> assertRefused(
                        yaml(
                                "Backup",
                                "{name: b}",
                                "{cluster: g, destination: " + VOLUME + ", resources: {limits: {cpu: " + cpu + "}}}"),
                        why));
        assertRefused(Group.yaml("g", "{restore: {}}"), "exactly one of backupName and location");

        backUp("b", "destination: " + VOLUME);
        assertRefused(
                yaml("Backup", "{name: b}", "{cluster: other, destination: " + VOLUME + "}"), "cannot be changed");
        assertThat(await("b", "ClusterMissing").phase()).isEqualTo(BackupStatus.Phase.PENDING);
    }

    private void assertRefused(String yaml, String why) {
        Commands.Result result = namespace.attempt(yaml, "apply", "-f", "-");
        assertThat(result.output()).contains(why);
        assertThat(result.status()).isNotZero();
    }
}
