package io.redisclusterplus.operator.backup;

import static java.util.Objects.requireNonNull;

import io.fabric8.kubernetes.api.model.EventBuilder;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.ObjectMetaBuilder;
import io.fabric8.kubernetes.api.model.ObjectReference;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.dsl.base.PatchContext;
import io.fabric8.kubernetes.client.dsl.base.PatchType;
import io.redisclusterplus.api.BackupStatus;
import io.redisclusterplus.api.RedisClusterPlusBackup;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The writes to one backup resource. Each is locked on the version that was read, and none touches the spec. */
record BackupApi(KubernetesClient client, RedisClusterPlusBackup backup, Instant now) {
    /** Holds a backup until its files are deleted. Only those whose files are to go have it. */
    static final String FINALIZER = "redisclusterplus.io/delete-files";

    /** Retention's mark: the files go, whatever the deletion policy. */
    static final String EXPIRED_ANNOTATION = "redisclusterplus.io/expired";

    private static final Logger LOG = LoggerFactory.getLogger(BackupApi.class);

    void setFinalizer(boolean present) {
        patchMetadata(Map.of("finalizers", finalizers(present)));
    }

    void annotate(Map<String, String> annotations) {
        patchMetadata(Map.of("annotations", annotations));
    }

    /** It is locked on the uid alone, since a new backup's status is being written at this moment. */
    void sign(String signature) {
        client.resource(backup)
                .patch(
                        PatchContext.of(PatchType.JSON_MERGE),
                        client.getKubernetesSerialization()
                                .asJson(Map.of(
                                        "metadata",
                                        Map.of(
                                                "uid",
                                                backup.getMetadata().getUid(),
                                                "annotations",
                                                Map.of(ScheduleSignatures.ANNOTATION, signature)))));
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
        Map<String, Object> metadata = new TreeMap<>(changes);
        metadata.put("resourceVersion", backup.getMetadata().getResourceVersion());
        client.resource(backup)
                .patch(
                        PatchContext.of(PatchType.JSON_MERGE),
                        client.getKubernetesSerialization().asJson(Map.of("metadata", metadata)));
    }

    /** Writes the status if it differs, and says whether it did. */
    boolean write(BackupStatus status) {
        if (status.equals(backup.getStatus())) {
            return false;
        }
        RedisClusterPlusBackup changed = client.getKubernetesSerialization().clone(backup);
        changed.setStatus(status);
        client.resource(changed).updateStatus();
        return true;
    }

    void recordEvent(boolean warning, String reason, String message) {
        ObjectMeta about = backup.getMetadata();
        LOG.info("{}/{}: {}", about.getNamespace(), about.getName(), message);
        client.resource(new EventBuilder()
                        .withMetadata(new ObjectMetaBuilder()
                                .withGenerateName("backup-")
                                .withNamespace(about.getNamespace())
                                .build())
                        .withInvolvedObject(new ObjectReference(
                                backup.getApiVersion(),
                                null,
                                backup.getKind(),
                                about.getName(),
                                about.getNamespace(),
                                null,
                                about.getUid()))
                        .withNewSource("rcp-operator", null)
                        .withReason(reason)
                        .withMessage(message)
                        .withType(warning ? "Warning" : "Normal")
                        .withFirstTimestamp(now.toString())
                        .withLastTimestamp(now.toString())
                        .build())
                .create();
    }
}
