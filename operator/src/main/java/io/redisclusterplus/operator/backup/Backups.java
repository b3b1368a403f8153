package io.redisclusterplus.operator.backup;

import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.api.BackupSpec;
import io.redisclusterplus.api.BackupStatus;
import io.redisclusterplus.api.BackupStatus.Phase;
import io.redisclusterplus.api.Location;
import io.redisclusterplus.api.RedisClusterPlusBackup;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Predicate;

/** What follows from backup resources alone. */
final class Backups {
    static final Comparator<RedisClusterPlusBackup> NEWEST_FIRST = Comparator.comparing(Backups::createdAt)
            .thenComparing(backup -> backup.getMetadata().getName())
            .reversed();

    private static final DateTimeFormatter STAMP =
            DateTimeFormatter.ofPattern("yyyyMMdd'T'HHmmss'Z'", Locale.ROOT).withZone(ZoneOffset.UTC);

    /** The status of a backup that has none yet. */
    static final BackupStatus PENDING = BackupStatusBuilder.builder()
            .phase(Phase.PENDING)
            .message("")
            .keys(List.of())
            .parts(List.of())
            .conditions(List.of())
            .build();

    private Backups() {}

    static Phase phase(RedisClusterPlusBackup backup) {
        return requireNonNullElse(backup.getStatus(), PENDING).phase();
    }

    static boolean isFinished(RedisClusterPlusBackup backup) {
        return phase(backup) == Phase.COMPLETED || phase(backup) == Phase.FAILED;
    }

    static Instant createdAt(RedisClusterPlusBackup backup) {
        return Instant.parse(BackupOrigin.of(backup).createdAt());
    }

    static Optional<RedisClusterPlusBackup> newest(
            Collection<RedisClusterPlusBackup> backups, Predicate<RedisClusterPlusBackup> wanted) {
        return backups.stream().filter(wanted).min(NEWEST_FIRST);
    }

    /** A folder that no other backup has: not one with the same name, nor one from another cluster. */
    static Location folder(RedisClusterPlusBackup backup) {
        Location destination = backup.getSpec().destination();
        BackupOrigin origin = BackupOrigin.of(backup);
        String path = String.join(
                "/",
                requireNonNullElse(destination.path(), ""),
                origin.namespace(),
                backup.getSpec().cluster(),
                STAMP.format(createdAt(backup)) + "-" + origin.uid().substring(0, 8));
        return new Location(
                destination.s3(),
                destination.volume(),
                path.replaceAll("/+", "/").replaceFirst("^/", ""));
    }

    /** A backup that was restored into another namespace shares its files with the original. */
    static boolean losesFilesWhenDeleted(RedisClusterPlusBackup backup) {
        return BackupOrigin.of(backup).namespace().equals(backup.getMetadata().getNamespace())
                && (backup.getSpec().deletionPolicy() == BackupSpec.DeletionPolicy.DELETE
                        || backup.getMetadata().getAnnotations().containsKey(BackupApi.EXPIRED_ANNOTATION));
    }
}
