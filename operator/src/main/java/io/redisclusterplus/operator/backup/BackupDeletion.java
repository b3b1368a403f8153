package io.redisclusterplus.operator.backup;

import io.fabric8.kubernetes.api.model.Namespace;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.StatusDetails;
import io.fabric8.kubernetes.api.model.batch.v1.Job;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.redisclusterplus.api.BackupStatus;
import io.redisclusterplus.api.Location;
import io.redisclusterplus.api.RedisClusterPlusBackup;
import java.time.Duration;
import java.util.Optional;

/** One step of deleting a backup's files. The resource stays until they are gone, so that none is lost track of. */
record BackupDeletion(BackupSettings settings, BackupApi api) {
    private static final Duration RETRY_AFTER = Duration.ofMinutes(10);

    void advance() {
        RedisClusterPlusBackup backup = api.backup();
        BackupStatus status = backup.getStatus();
        if (status == null || status.location() == null || filesAreAnothers()) {
            api.setFinalizer(false);
            return;
        }
        Jobs jobs = new Jobs(api.client(), backup);
        StoreAccess.Finding access = jobs.access(settings).check(status.location());
        if (access.obstacle().isPresent()) {
            giveUpOrReport(status, access.obstacle().get().message());
            return;
        }
        String name = Jobs.name(
                backup.getSpec().cluster(), "delete", backup.getMetadata().getUid() + access.version());
        if (!jobs.clearAllBut(name)) {
            return;
        }
        Optional<Job> job = jobs.named(name);
        if (job.isEmpty()) {
            start(jobs, name, status, status.location());
            return;
        }
        switch (jobs.progress(job.get(), api.now())) {
            case JobProgress.Working _ -> {}
            case JobProgress.Succeeded _ -> api.setFinalizer(false);
            case JobProgress.Failed failed -> {
                report(status, failed.why());
                if (failed.at().plus(RETRY_AFTER).isBefore(api.now())) {
                    jobs.delete(job.get());
                }
            }
        }
    }

    /** Anybody who may create a backup can give it another's annotations, and so that one's folder. */
    private boolean filesAreAnothers() {
        ObjectMeta own = api.backup().getMetadata();
        String origin = BackupOrigin.of(api.backup()).uid();
        return !origin.equals(own.getUid())
                && api
                        .client()
                        .resources(RedisClusterPlusBackup.class)
                        .inNamespace(own.getNamespace())
                        .list()
                        .getItems()
                        .stream()
                        .anyMatch(other -> !other.getMetadata().getUid().equals(own.getUid())
                                && BackupOrigin.of(other).uid().equals(origin));
    }

    /** A namespace that is being deleted loses its Secrets first, and is not held up. The files stay. */
    private void giveUpOrReport(BackupStatus status, String why) {
        Namespace namespace = api.client()
                .namespaces()
                .withName(api.backup().getMetadata().getNamespace())
                .get();
        if (namespace == null || namespace.isMarkedForDeletion()) {
            api.setFinalizer(false);
        } else {
            report(status, why);
        }
    }

    private void start(Jobs jobs, String name, BackupStatus status, Location folder) {
        try {
            jobs.start(
                    name,
                    api.backup().getSpec().cluster(),
                    new JobTemplate(
                                    settings,
                                    "delete",
                                    folder,
                                    api.backup().getSpec().resources())
                            .option("id", BackupOrigin.of(api.backup()).uid()));
        } catch (KubernetesClientException e) {
            if (e.getCode() != 403) {
                throw e;
            }
            StatusDetails details = e.getStatus().getDetails();
            if (details != null
                    && details.getCauses().stream()
                            .anyMatch(cause -> "NamespaceTerminating".equals(cause.getReason()))) {
                // No Job can run there any more. The files stay, and the namespace is not held up.
                api.setFinalizer(false);
            } else {
                report(status, e.getStatus().getMessage());
            }
        }
    }

    private void report(BackupStatus status, String why) {
        if (status.phase() != BackupStatus.Phase.COMPLETED) {
            // What kept it from being written would keep it from being deleted, and there is no backup to lose track
            // of.
            api.setFinalizer(false);
            return;
        }
        String message = "Its files could not be deleted: " + why;
        if (api.write(BackupStatusBuilder.builder(status).message(message).build())) {
            api.recordEvent(true, "DeletionFailed", message);
        }
    }
}
