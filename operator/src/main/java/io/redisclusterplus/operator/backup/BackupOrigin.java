package io.redisclusterplus.operator.backup;

import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import io.redisclusterplus.api.BackupStatus;
import io.redisclusterplus.api.RedisClusterPlusBackup;
import io.redisclusterplus.operator.objects.Adoption;
import io.redisclusterplus.operator.status.Verdict;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The resource that a backup was taken for. This and its status are kept in annotations too, since a tool that restores
 * resources gives them another uid and drops their status, and the backup must not be taken again under its old name.
 */
record BackupOrigin(String namespace, String name, String uid, String createdAt) {
    private static final String ORIGIN = "redisclusterplus.io/origin";
    private static final String STATUS = "redisclusterplus.io/status";

    private static final Pattern NOTE = Pattern.compile("([-a-z0-9]+) (\\S+) ([-a-f0-9]{8,}) (\\S+)");
    private static final KubernetesSerialization SERIALIZATION = new KubernetesSerialization();

    /** A copy under another name asks for a new backup. */
    private static Optional<BackupOrigin> noted(ObjectMeta about) {
        return Optional.of(NOTE.matcher(about.getAnnotations().getOrDefault(ORIGIN, "")))
                .filter(Matcher::matches)
                .map(note -> new BackupOrigin(note.group(1), note.group(2), note.group(3), note.group(4)))
                .filter(origin -> origin.name.equals(about.getName()) && origin.hasTime());
    }

    private boolean hasTime() {
        try {
            return Instant.parse(createdAt).getEpochSecond() > 0;
        } catch (DateTimeParseException e) {
            return false;
        }
    }

    static BackupOrigin of(RedisClusterPlusBackup backup) {
        ObjectMeta about = backup.getMetadata();
        return noted(about)
                .orElseGet(() -> new BackupOrigin(
                        about.getNamespace(), about.getName(), about.getUid(), about.getCreationTimestamp()));
    }

    /** The annotations that a backup lacks. They come as soon as it has a folder, and so before any file is written. */
    static Map<String, String> notesDue(RedisClusterPlusBackup backup) {
        BackupStatus status = backup.getStatus();
        if (status == null || (status.location() == null && !Backups.isFinished(backup))) {
            return Map.of();
        }
        BackupOrigin origin = of(backup);
        Map<String, String> notes = Map.of(
                ORIGIN,
                String.join(" ", origin.namespace, origin.name, origin.uid, origin.createdAt),
                STATUS,
                SERIALIZATION.asJson(BackupStatusBuilder.builder(status)
                        .conditions(List.of())
                        .message(Backups.isFinished(backup) ? status.message() : "")
                        .build()));
        return backup.getMetadata().getAnnotations().entrySet().containsAll(notes.entrySet()) ? Map.of() : notes;
    }

    /** The status of a backup that has been restored without its own. */
    static Optional<BackupStatus> restoredStatus(RedisClusterPlusBackup backup, Instant now) {
        ObjectMeta about = backup.getMetadata();
        if (backup.getStatus() != null
                || (noted(about).isEmpty() && !about.getLabels().containsKey(Adoption.VELERO_LABEL))) {
            return Optional.empty();
        }
        Optional<BackupStatus> earlier =
                noted(about).flatMap(any -> parse(about.getAnnotations().get(STATUS)));
        boolean complete = earlier.filter(
                        status -> status.phase() == BackupStatus.Phase.COMPLETED && status.location() != null)
                .isPresent();
        String message = earlier.filter(status -> complete || status.phase() == BackupStatus.Phase.FAILED)
                .map(BackupStatus::message)
                .orElse("It was restored with no record of a complete backup, and is not taken again. Make a new one");

        Verdict verdict = new Verdict(complete, "Restored", message);
        return Optional.of(BackupStatusBuilder.builder(earlier.orElse(Backups.PENDING))
                .phase(complete ? BackupStatus.Phase.COMPLETED : BackupStatus.Phase.FAILED)
                .message(message)
                .conditions(List.of(verdict.asCondition("Complete", backup, List.of(), now)))
                // Annotations are checked by no schema, so the folder is worked out anew.
                .location(earlier.map(BackupStatus::location)
                        .map(any -> Backups.folder(backup))
                        .orElse(null))
                .finishedAt(earlier.map(BackupStatus::finishedAt).orElse(now.toString()))
                .build());
    }

    private static Optional<BackupStatus> parse(@Nullable String json) {
        try {
            return Optional.ofNullable(json).map(text -> SERIALIZATION.unmarshal(text, BackupStatus.class));
        } catch (RuntimeException e) {
            return Optional.empty();
        }
    }
}
