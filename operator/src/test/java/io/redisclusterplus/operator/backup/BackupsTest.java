package io.redisclusterplus.operator.backup;

import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.ObjectMetaBuilder;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.redisclusterplus.api.BackupSpec;
import io.redisclusterplus.api.BackupStatus;
import io.redisclusterplus.api.BackupStatus.Phase;
import io.redisclusterplus.api.Location;
import io.redisclusterplus.api.RedisClusterPlusBackup;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class BackupsTest {
    static final Instant NOW = Instant.parse("2026-03-10T00:00:00Z");

    static RedisClusterPlusBackup backup(int daysOld, Phase phase) {
        String created = NOW.minus(Duration.ofDays(daysOld)).toString();
        RedisClusterPlusBackup backup = new RedisClusterPlusBackup();
        backup.setMetadata(new ObjectMetaBuilder()
                .withName("day-" + daysOld)
                .withNamespace("shop")
                .withUid("5f0c2a1e-0000")
                .withGeneration(1L)
                .withCreationTimestamp(created)
                .build());
        backup.setSpec(new BackupSpec("g", new Location(null, new Location.Volume("v"), "/a//b/"), null, null));
        backup.setStatus(BackupStatusBuilder.builder()
                .phase(phase)
                .message("")
                .keys(List.of())
                .parts(List.of())
                .conditions(List.of())
                .takenAt(created)
                .finishedAt(created)
                .build());
        return backup;
    }

    @Test
    void theFolderHasNoEmptySteps() {
        assertThat(Backups.folder(backup(0, Phase.PENDING)).path()).isEqualTo("a/b/shop/g/20260310T000000Z-5f0c2a1e");
    }

    @Test
    void gaugesFollowTheNewestBackupsAndGoWithTheLast() {
        SimpleMeterRegistry registry = new SimpleMeterRegistry();
        BackupMetrics metrics = new BackupMetrics(registry);

        metrics.show(Stream.of(
                backup(3, Phase.COMPLETED),
                backup(2, Phase.COMPLETED),
                backup(1, Phase.FAILED),
                backup(0, Phase.RUNNING)));
        assertThat(registry.get("rcp_backup_last_success_timestamp_seconds")
                        .tags("namespace", "shop", "cluster", "g")
                        .gauge()
                        .value())
                .isEqualTo(NOW.minus(Duration.ofDays(2)).getEpochSecond());
        assertThat(registry.get("rcp_backup_last_failed").gauge().value()).isOne();

        metrics.show(Stream.of(backup(1, Phase.FAILED), backup(0, Phase.COMPLETED)));
        assertThat(registry.get("rcp_backup_last_failed").gauge().value()).isZero();

        metrics.show(Stream.of());
        assertThat(registry.getMeters()).isEmpty();
    }

    /** As a tool that restores resources brings it back. */
    private static RedisClusterPlusBackup restored(RedisClusterPlusBackup original) {
        RedisClusterPlusBackup copy = new RedisClusterPlusBackup();
        copy.setMetadata(original.getMetadata()
                .edit()
                .withUid("99999999-0000")
                .withCreationTimestamp(NOW.toString())
                .withAnnotations(BackupOrigin.notesDue(original))
                .build());
        copy.setSpec(original.getSpec());
        return copy;
    }

    private static RedisClusterPlusBackup withFolder(Phase phase) {
        RedisClusterPlusBackup backup = backup(3, phase);
        backup.setStatus(BackupStatusBuilder.builder(backup.getStatus())
                .message("Wrote it")
                .keys(List.of(5L))
                .historySince("2026-01-01T00:00:00Z")
                .keptBecause("It is the last")
                .location(Backups.folder(backup))
                .build());
        return backup;
    }

    @Test
    void aRestoredBackupIsTheOneThatWasTakenAndNoNewOne() {
        RedisClusterPlusBackup original = withFolder(Phase.COMPLETED);
        RedisClusterPlusBackup copy = restored(original);
        copy.setStatus(BackupOrigin.restoredStatus(copy, NOW).orElseThrow());
        assertThat(copy.getStatus())
                .usingRecursiveComparison()
                .ignoringFields("conditions")
                .isEqualTo(original.getStatus());
        assertThat(Backups.createdAt(copy)).isEqualTo(Backups.createdAt(original));
        assertThat(BackupOrigin.of(copy).uid()).isEqualTo(original.getMetadata().getUid());
        assertThat(BackupOrigin.notesDue(copy)).isEmpty();
    }

    @Test
    void oneThatWasRestoredWithNoCompleteBackupFailsAndACopyUnderAnotherNameIsTaken() {
        RedisClusterPlusBackup copy = restored(withFolder(Phase.RUNNING));
        assertThat(BackupOrigin.restoredStatus(copy, NOW).map(BackupStatus::phase))
                .hasValue(Phase.FAILED);
        copy.getMetadata().setName("another");
        assertThat(BackupOrigin.restoredStatus(copy, NOW)).isEmpty();
        copy.getMetadata().getLabels().put("velero.io/restore-name", "r");
        assertThat(BackupOrigin.restoredStatus(copy, NOW).map(BackupStatus::phase))
                .hasValue(Phase.FAILED);
    }

    @Test
    void oneThatWasRestoredIntoAnotherNamespaceLeavesTheOriginalsFiles() {
        RedisClusterPlusBackup copy = restored(withFolder(Phase.COMPLETED));
        copy.setSpec(new BackupSpec("g", copy.getSpec().destination(), BackupSpec.DeletionPolicy.DELETE, null));
        assertThat(Backups.losesFilesWhenDeleted(copy)).isTrue();
        copy.getMetadata().setNamespace("staging");
        assertThat(Backups.losesFilesWhenDeleted(copy)).isFalse();
    }
}
