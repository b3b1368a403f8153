package io.redisclusterplus.operator.backup;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import io.fabric8.kubernetes.api.model.batch.v1.Job;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.redisclusterplus.api.BackupStatus;
import io.redisclusterplus.api.BackupStatus.Phase;
import io.redisclusterplus.api.Encryption;
import io.redisclusterplus.api.Location;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.api.RedisClusterPlusBackup;
import io.redisclusterplus.operator.decision.Problem;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.operator.status.Verdict;
import io.redisclusterplus.tls.Certificates;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One step of a backup that has not finished. Its folder is saved in the status before a Job can write there, so
 * whatever is written can be found and deleted. A Job that is run again finds its own manifest, and only reports it.
 */
@RecordBuilder.Include(BackupStatus.class)
final class BackupRun {
    private final BackupSettings settings;
    private final BackupApi api;
    private final RedisClusterPlusBackup backup;
    private final Jobs jobs;
    private final String jobName;
    private final BackupStatus before;

    @JsonIgnoreProperties(ignoreUnknown = true)
    record JobResult(String takenAt, long bytes, int files, List<Long> keys, List<BackupStatus.Part> parts) {}

    BackupRun(BackupSettings settings, BackupApi api) {
        this.settings = settings;
        this.api = api;
        backup = api.backup();
        jobs = new Jobs(api.client(), backup);
        jobName = Jobs.name(
                backup.getSpec().cluster(), "backup", backup.getMetadata().getUid());
        before = requireNonNullElse(backup.getStatus(), Backups.PENDING);
    }

    void advance() {
        jobs.named(jobName).ifPresentOrElse(this::follow, this::start);
    }

    private void start() {
        String cluster = backup.getSpec().cluster();
        Location folder = requireNonNullElse(before.location(), Backups.folder(backup));
        RedisClusterPlus group = group();
        Optional<Problem> obstacle = group == null
                ? Optional.of(new Problem("ClusterMissing", "The RedisClusterPlus " + cluster + " does not exist"))
                : new Sources(new Names(group))
                        .obstacle()
                        .or(() -> jobs.access(settings).check(folder).obstacle())
                        .or(() -> jobs.access(settings).ofClientCertificate(group.getSpec()));
        if (obstacle.isPresent()) {
            hold(obstacle.get().reason(), obstacle.get().message());

        } else if (before.location() == null) {
            running(folder, "");
        } else {
            create(new Names(requireNonNull(group)), folder);
        }
    }

    private @Nullable RedisClusterPlus group() {
        return api.client()
                .resources(RedisClusterPlus.class)
                .inNamespace(backup.getMetadata().getNamespace())
                .withName(backup.getSpec().cluster())
                .get();
    }

    private void create(Names group, Location folder) {
        List<String> shards = new Sources(group).addresses();
        List<String> keys = new ArrayList<>(List.of("replication-password"));
        if (shards.size() > 1) {
            // To make several members fork at one moment takes the sidecars' rights.
            keys.add("token");
        }
        Encryption tls = group.resource().getSpec().tls();
        if (tls != null) {
            keys.addAll(List.of(Certificates.CERTIFICATE, Certificates.AUTHORITY));
        }
        JobTemplate template = new JobTemplate(
                        settings, "save", folder, backup.getSpec().resources())
                .reaching(group, keys)
                .option("id", backup.getMetadata().getUid())
                .option("allow-master", group.resource().getSpec().replicas() == 0);
        if (tls != null && tls.clientCertificates() == Encryption.ClientCertificates.Required) {
            template.showing(requireNonNull(tls.backupSecretName()), group);
        }
        shards.forEach(shard -> template.option("members", shard));
        try {
            jobs.start(jobName, group.group(), template);
        } catch (KubernetesClientException e) {
            if (e.getCode() != 403 && e.getCode() != 422) {
                throw e;
            }
            hold("ApiRefused", e.getStatus().getMessage());
        }
    }

    private void follow(Job job) {
        switch (jobs.progress(job, api.now())) {
            case JobProgress.Working(String note) -> running(before.location(), note);
            case JobProgress.Succeeded done when done.result().isEmpty() -> jobs.delete(job);
            case JobProgress.Succeeded done ->
                complete(
                        api.client().getKubernetesSerialization().unmarshal(done.result(), JobResult.class), done.at());
            case JobProgress.Failed failed -> {
                fail("JobFailed", failed.why());
                if (failed.kind() == JobProgress.Failure.STUCK) {
                    // Its pod could yet start, and write a backup that is said to have failed.
                    jobs.delete(job);
                }
            }
        }
    }

    private void hold(String reason, String message) {
        boolean tooLong = before.conditions().stream()
                .anyMatch(waiting -> Instant.parse(waiting.lastTransitionTime())
                        .plus(JobProgress.PATIENCE)
                        .isBefore(api.now()));
        if (tooLong) {
            fail(reason, message);
        } else {
            api.write(status(Phase.PENDING, reason, message).build());
        }
    }

    private void running(@Nullable Location folder, String note) {
        String message = note.isEmpty() ? "The Job " + jobName + " is taking it" : note;
        api.write(status(Phase.RUNNING, "Running", message).location(folder).build());
    }

    private BackupStatusBuilder status(Phase phase, String reason, String message) {
        Verdict complete = new Verdict(phase == Phase.COMPLETED, reason, message);
        return BackupStatusBuilder.builder(before)
                .phase(phase)
                .message(message)
                .conditions(List.of(complete.asCondition("Complete", backup, before.conditions(), api.now())));
    }

    private void fail(String reason, String why) {
        api.write(status(Phase.FAILED, reason, why)
                .finishedAt(api.now().toString())
                .build());
        api.recordEvent(true, "BackupFailed", why);
    }

    private void complete(JobResult summary, Instant at) {
        String message = "Wrote " + summary.bytes() + " bytes from "
                + (summary.files() == 1 ? summary.parts().getFirst().source() : summary.files() + " shards");
        api.write(status(Phase.COMPLETED, "Completed", message)
                .keys(summary.keys())
                .parts(summary.parts())
                .takenAt(summary.takenAt())
                .finishedAt(at.toString())
                .bytes(summary.bytes())
                .historySince(historyAt(Instant.parse(summary.takenAt())))
                .build());
        api.recordEvent(false, "BackupCompleted", message);
    }

    /** When the history that a backup was taken in began, or null if it has ended already.  */
    private @Nullable String historyAt(Instant taken) {
        return Optional.ofNullable(group())
                .map(RetentionPlan::historySince)
                .filter(since -> !since.isAfter(taken))
                .map(Instant::toString)
                .orElse(null);
    }
}
