package io.redisclusterplus.operator.backup;

import static io.redisclusterplus.operator.backup.BackupsTest.NOW;
import static io.redisclusterplus.operator.backup.BackupsTest.backup;
import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import io.redisclusterplus.api.BackupStatus;
import io.redisclusterplus.api.BackupStatus.Phase;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.api.RedisClusterPlusBackup;
import io.redisclusterplus.api.RedisClusterPlusBackupSchedule;
import io.redisclusterplus.api.RedisClusterPlusStatus;
import io.redisclusterplus.api.ScheduleSpec;
import io.redisclusterplus.operator.TestResources;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RetentionPlanTest {
    private final List<RedisClusterPlusBackup> present = new ArrayList<>();

    private static Stream<String> expired(int keep, Integer maxAgeDays, RedisClusterPlusBackup... backups) {
        return RetentionPlan.of(List.of(backups), new ScheduleSpec.Retention(keep, maxAgeDays), NOW).expired().stream()
                .map(backup -> backup.getMetadata().getName());
    }

    @Test
    void onlyCompletedBackupsCountTowardsWhatIsKept() {
        RedisClusterPlusBackup going = backup(1, Phase.COMPLETED);
        going.getMetadata().setDeletionTimestamp(NOW.toString());

        assertThat(expired(
                        2,
                        null,
                        backup(5, Phase.COMPLETED),
                        backup(0, Phase.RUNNING),
                        going,
                        backup(2, Phase.FAILED),
                        backup(4, Phase.COMPLETED),
                        backup(3, Phase.COMPLETED)))
                .containsExactly("day-5");
    }

    @Test
    void ageNeverTakesTheNewestBackup() {
        assertThat(expired(7, 3, backup(1, Phase.COMPLETED), backup(3, Phase.COMPLETED), backup(4, Phase.COMPLETED)))
                .containsExactly("day-4");
        assertThat(expired(7, 3, backup(8, Phase.COMPLETED), backup(9, Phase.COMPLETED)))
                .containsExactly("day-9");
    }

    @Test
    void aRunOfFailuresDisplacesOnlyFailures() {
        assertThat(expired(
                        1,
                        1,
                        backup(1, Phase.FAILED),
                        backup(2, Phase.FAILED),
                        backup(3, Phase.FAILED),
                        backup(4, Phase.FAILED),
                        backup(5, Phase.COMPLETED)))
                .containsExactly("day-4");
    }

    /** Of a group whose history began half a day before the backup of that age. */
    private static RedisClusterPlusBackup withKeys(int daysOld, int historyDays, Long... keys) {
        RedisClusterPlusBackup backup = backup(daysOld, Phase.COMPLETED);
        backup.setStatus(BackupStatusBuilder.builder(backup.getStatus())
                .keys(List.of(keys))
                .historySince(
                        NOW.minus(Duration.ofDays(historyDays).plusHours(12)).toString())
                .build());
        return backup;
    }

    /** As releases before 0.3.0 describe one. */
    private static RedisClusterPlusBackup withBytes(int daysOld, Long... bytes) {
        RedisClusterPlusBackup backup = backup(daysOld, Phase.COMPLETED);
        backup.setStatus(BackupStatusBuilder.builder(backup.getStatus())
                .parts(Stream.of(bytes)
                        .map(size -> new BackupStatus.Part("", size, "", "", ""))
                        .toList())
                .build());
        return backup;
    }

    /** Runs a schedule that keeps one, and returns the names of those that are left. */
    private Stream<String> leftAfter(Integer maxAgeDays, RedisClusterPlusBackup... taken) {
        for (RedisClusterPlusBackup next : taken) {
            present.add(next);
            RetentionPlan plan = RetentionPlan.of(present, new ScheduleSpec.Retention(1, maxAgeDays), NOW);
            plan.spared()
                    .forEach(spared -> spared.backup()
                            .setStatus(
                                    BackupStatusBuilder.builder(spared.backup().getStatus())
                                            .keptBecause(spared.why())
                                            .build()));
            present.removeAll(plan.expired());
        }
        return present.stream().map(backup -> backup.getMetadata().getName());
    }

    private String whyTheOldestIsKept() {
        return present.getFirst().getStatus().keptBecause();
    }

    @Test
    void theLastBackupOfAHistoryStaysUntilItIsTooOldThoughTheGroupHasFilledAgain() {
        assertThat(leftAfter(
                        null,
                        withKeys(9, 20, 1000L),
                        withKeys(8, 20, 1000L),
                        withKeys(7, 7, 900L),
                        withKeys(6, 7, 1100L)))
                .containsExactly("day-8", "day-6");
        assertThat(whyTheOldestIsKept()).contains("lost data or was made again, at 2026-03-02T12:00:00Z");
        assertThat(leftAfter(8, withKeys(5, 7, 1100L))).containsExactly("day-8", "day-5");
        assertThat(leftAfter(7, withKeys(4, 7, 1100L))).containsExactly("day-4");
    }

    @Test
    void theBackupBeforeAFlushOutlastsThoseThatShowedTheFall() {
        assertThat(leftAfter(
                        null,
                        withKeys(9, 20, 1000L),
                        withKeys(8, 20, 0L),
                        withKeys(7, 20, 0L),
                        withKeys(6, 20, 1000L),
                        withKeys(5, 20, 1000L)))
                .containsExactly("day-9", "day-5");
        assertThat(whyTheOldestIsKept()).contains("the data fell from 1000 to 0 keys");
    }

    @Test
    void aFlushOfOneShardIsAFallAndAReshardingOrADipIsNone() {
        assertThat(leftAfter(
                        null,
                        withKeys(9, 20, 900L, 900L),
                        withKeys(8, 20, 450L, 450L, 450L, 450L),
                        withKeys(7, 20, 300L, 300L, 300L, 300L),
                        withKeys(6, 20, 300L, 300L, 0L, 300L)))
                .containsExactly("day-7", "day-6");
        assertThat(whyTheOldestIsKept()).contains("shard 2 fell from 300 to 0 keys");
    }

    @Test
    void aGroupThatKeepsLosingNothingLeavesNoEmptyBackupsBehind() {
        assertThat(leftAfter(null, withKeys(9, 9, 0L), withKeys(8, 8, 0L), withKeys(7, 7, 0L)))
                .containsExactly("day-7");
    }

    @Test
    void backupsOfEarlierReleasesAreJudgedByTheirSizesAndByWhatLaterOnesKnow() {
        present.addAll(List.of(
                withBytes(9, 900L, 900L, 900L),
                withBytes(8, 900L, 171L, 900L),
                withBytes(7, 900L, 800L, 900L),
                withBytes(6, 900L, 800L, 900L)));

        assertThat(leftAfter(null, withKeys(5, 6, 9L, 9L, 9L))).containsExactly("day-9", "day-7", "day-5");
    }

    @Test
    void aHistoryBeginsWithTheGroupOrALossAndNotWithAFailover() {
        RedisClusterPlus group = TestResources.group("");
        String status = "{intent: {epoch: 9, since: '2026-02-02T00:00:00Z', voters: [], %s}}";
        KubernetesSerialization yaml = new KubernetesSerialization();

        group.setStatus(
                yaml.unmarshal("---\n" + status.formatted("cause: the master died"), RedisClusterPlusStatus.class));
        assertThat(RetentionPlan.historySince(group)).isEqualTo("2026-01-01T00:00:00Z");
        group.setStatus(yaml.unmarshal(
                "---\n" + status.formatted("dataLostAt: '2026-02-01T00:00:00Z'"), RedisClusterPlusStatus.class));
        assertThat(RetentionPlan.historySince(group)).isEqualTo("2026-02-01T00:00:00Z");
    }

    @Test
    void theStoredResourcesOfTheFirstReleaseStillCount() throws IOException {
        List<String> documents = List.of(Files.readString(Path.of("src/test/resources/stored/backups-0.1.0.yaml"))
                .split("---"));
        KubernetesSerialization yaml = new KubernetesSerialization();
        RedisClusterPlusBackupSchedule schedule =
                yaml.unmarshal(documents.getFirst(), RedisClusterPlusBackupSchedule.class);
        ScheduleSignatures signatures = new ScheduleSignatures("made on the upgrade", NOW);
        List<RedisClusterPlusBackup> own = documents.stream()
                .skip(1)
                .map(document -> yaml.unmarshal(document, RedisClusterPlusBackup.class))
                .filter(backup -> signatures.madeBy(schedule.getMetadata().getName(), backup))
                .toList();

        RetentionPlan plan = RetentionPlan.of(own, schedule.getSpec().retention(), NOW);

        assertThat(own)
                .hasSize(4)
                .allMatch(backup ->
                        Backups.folder(backup).equals(backup.getStatus().location()));
        assertThat(plan.expired()).containsExactly(own.get(2), own.get(0));
        assertThat(plan.spared()).extracting(RetentionPlan.Spared::backup).containsExactly(own.get(1));
    }
}
