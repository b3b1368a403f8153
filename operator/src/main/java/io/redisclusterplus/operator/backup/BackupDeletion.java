package io.redisclusterplus.operator.backup;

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
        if (status == null || status.location() == null) {
            api.setFinalizer(false);
            return;
        }
        Jobs jobs = new Jobs(api.client(), backup);
        String name = Jobs.name(
                backup.getSpec().cluster(),
                "delete",
                backup.getMetadata().getUid() + jobs.secretVersion(status.location()));
        if (!jobs.clearAllBut(name)) {
            return;
        }
        Optional<Job> job = jobs.named(name);
        if (job.isEmpty()) {
            start(jobs, name, status, status.location());
            return;
        }
        switch (jobs.progress(job.get(), api.now())) {
            case Progress.Working _ -> {}
            case Progress.Succeeded _ -> api.setFinalizer(false);
            case Progress.Failed failed -> {
                report(status, failed.why());
                if (failed.at().plus(RETRY_AFTER).isBefore(api.now())) {
                    jobs.delete(job.get());
                }
            }
        }
    }

    private void start(Jobs jobs, String name, BackupStatus status, Location folder) {
        try {
            jobs.start(
                    name,
                    api.backup().getSpec().cluster(),
                    new JobTemplate(settings, "delete", folder)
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
