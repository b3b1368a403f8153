package io.redisclusterplus.operator.backup;

import static java.util.Objects.requireNonNull;

import io.fabric8.kubernetes.client.KubernetesClient;
import io.redisclusterplus.api.BackupStatus;
import io.redisclusterplus.api.RedisClusterPlusBackup;
import io.redisclusterplus.operator.kube.ObjectApi;
import io.redisclusterplus.operator.status.GroupEvent;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The writes to one backup resource. Each is locked on the version that was read, and none touches the spec. */
record BackupApi(KubernetesClient client, RedisClusterPlusBackup backup, Instant now) {
    /** Holds a backup until its files are deleted. Only those whose files are to go have it. */
    static final String FINALIZER = "redisclusterplus.io/delete-files";

    /** Retention's mark: the files go, whatever the deletion policy. */
    static final String EXPIRED_ANNOTATION = "redisclusterplus.io/expired";

    void setFinalizer(boolean present) {
        patchMetadata(Map.of("finalizers", finalizers(present)));
    }

    void annotate(Map<String, String> annotations) {
        patchMetadata(Map.of("annotations", annotations));
    }

    /** The signature is locked on the uid alone, since a new backup's status is being written at this moment. */
    void sign(String signature) {
        api().annotate(backup, Map.of(ScheduleSignatures.ANNOTATION, signature));
    }

    /** Notes that retention leaves it alone. */
    void spare(String why) {
        write(BackupStatusBuilder.builder(requireNonNull(backup.getStatus()))
                .keptBecause(why)
                .build());
        recordEvent(true, "BackupKept", why);
    }

    /** Deletes it with its files. */
    void expire() {
        patchMetadata(Map.of("finalizers", finalizers(true), "annotations", Map.of(EXPIRED_ANNOTATION, "true")));
        client.resource(backup).delete();
    }

    private List<String> finalizers(boolean withOurs) {
        return Stream.concat(
                        backup.getFinalizers().stream().filter(other -> !other.equals(FINALIZER)),
                        withOurs ? Stream.of(FINALIZER) : Stream.empty())
                .toList();
    }

    private void patchMetadata(Map<String, Object> changes) {
        api().changeMetadata(backup, changes);
    }

    /** Writes the status if it differs, and says whether it did. */
    boolean write(BackupStatus status) {
        return api().replaceStatus(backup, status);
    }

    void recordEvent(boolean warning, String reason, String message) {
        api().recordEvent(new GroupEvent(warning, reason, message));
    }

    private ObjectApi api() {
        return new ObjectApi(client, backup, () -> now);
    }
}
