package io.redisclusterplus.operator.backup;

import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.ObjectMetaBuilder;
import io.redisclusterplus.api.BackupSpec;
import io.redisclusterplus.api.BackupStatus;
import io.redisclusterplus.api.Location;
import io.redisclusterplus.api.RedisClusterPlusBackup;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class ScheduleSignaturesTest {
    private static final String NAME = "nightly-20260102-0000";
    private static final ScheduleSignatures SIGNATURES =
            new ScheduleSignatures("key", Instant.parse("2026-01-01T00:00:00Z"));

    private static RedisClusterPlusBackup backup(String name, String createdAt, BackupStatus.Phase phase) {
        RedisClusterPlusBackup backup = new RedisClusterPlusBackup();
        backup.setMetadata(new ObjectMetaBuilder()
                .withName(name)
                .withNamespace("n")
                .withUid(UUID.randomUUID().toString())
                .withCreationTimestamp(createdAt + "T00:00:00Z")
                .build());
        backup.setSpec(new BackupSpec("g", new Location(null, new Location.Volume("v"), null), null, null));
        backup.setStatus(BackupStatusBuilder.builder()
                .phase(phase)
                .message("")
                .keys(List.of())
                .parts(List.of())
                .conditions(List.of())
                .location(Backups.folder(backup))
                .build());
        return backup;
    }

    private static RedisClusterPlusBackup signed(BackupStatus.Phase phase) {
        RedisClusterPlusBackup backup = backup(NAME, "2026-01-02", phase);
        backup.getMetadata().getAnnotations().putAll(BackupOrigin.notesDue(backup));
        backup.getMetadata()
                .getAnnotations()
                .put(ScheduleSignatures.ANNOTATION, SIGNATURES.signature("nightly", backup));
        return backup;
    }

    private static RedisClusterPlusBackup copyOf(RedisClusterPlusBackup original, String name) {
        RedisClusterPlusBackup copy = backup(name, "2026-02-01", BackupStatus.Phase.COMPLETED);
        copy.getMetadata().getAnnotations().putAll(original.getMetadata().getAnnotations());
        return copy;
    }

    @Test
    void aSchedulesOwnBackupCountsAfterARestoreTooAndKeepsItsAge() {
        RedisClusterPlusBackup original = signed(BackupStatus.Phase.COMPLETED);
        RedisClusterPlusBackup restored = copyOf(original, NAME);

        assertThat(List.of(original, restored)).allMatch(backup -> SIGNATURES.madeBy("nightly", backup));
        assertThat(Backups.createdAt(restored)).isEqualTo(Backups.createdAt(original));
        assertThat(SIGNATURES.madeBy("hourly", original)).isFalse();
    }

    @Test
    void nothingThatATenantCanWriteMakesABackupCount() {
        RedisClusterPlusBackup younger = copyOf(signed(BackupStatus.Phase.COMPLETED), NAME);
        younger.getMetadata()
                .getAnnotations()
                .computeIfPresent("redisclusterplus.io/origin", (key, note) -> note.replace("01-02T", "01-30T"));
        RedisClusterPlusBackup backdated = copyOf(signed(BackupStatus.Phase.COMPLETED), NAME);
        backdated
                .getMetadata()
                .getAnnotations()
                .computeIfPresent("redisclusterplus.io/origin", (key, note) -> note.replace("2026-", "2025-"));

        assertThat(List.of(
                        backup(NAME, "2026-01-02", BackupStatus.Phase.COMPLETED),
                        copyOf(signed(BackupStatus.Phase.COMPLETED), "nightly-20260201-0000"),
                        copyOf(signed(BackupStatus.Phase.FAILED), NAME),
                        younger,
                        backdated))
                .noneMatch(backup -> SIGNATURES.madeBy("nightly", backup));
    }

    @Test
    void thoseOfTheFirstReleaseCountByTheirNames() {
        assertThat(SIGNATURES.madeBy(
                        "nightly", backup("nightly-20251231-0000", "2025-12-31", BackupStatus.Phase.COMPLETED)))
                .isTrue();
        assertThat(SIGNATURES.madeBy("nightly", backup("mine", "2025-12-31", BackupStatus.Phase.COMPLETED)))
                .isFalse();
    }

    @Test
    void oneCountsThatTheOperatorMadeAndThenFailedToSignButNoLaterCopy() {
        RedisClusterPlusBackup made = backup(NAME, "2026-01-02", BackupStatus.Phase.COMPLETED);
        made.getMetadata()
                .getAnnotations()
                .put(
                        ScheduleSignatures.ANNOTATION,
                        SIGNATURES.provisional("nightly", NAME, Instant.parse("2026-01-01T23:59:59Z")));

        assertThat(SIGNATURES.madeBy("nightly", made)).isTrue();
        assertThat(SIGNATURES.madeBy("nightly", copyOf(made, NAME))).isFalse();
    }
}
