package io.redisclusterplus.operator.backup;

import static java.util.Objects.requireNonNull;

import io.fabric8.kubernetes.api.model.batch.v1.Job;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.redisclusterplus.api.BackupStatus;
import io.redisclusterplus.api.Location;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.api.RedisClusterPlusBackup;
import io.redisclusterplus.api.Resources;
import io.redisclusterplus.api.Restore;
import io.redisclusterplus.operator.decision.MemberState;
import io.redisclusterplus.operator.decision.Problem;
import io.redisclusterplus.operator.objects.Adoption;
import io.redisclusterplus.operator.objects.MemberClaim;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.PodContract;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * Loads a new group's {@code spec.restore} into the first member of each shard.
 *
 * <p>The Job is named after all that it was given, so a corrected spec or Secret, or a new pod, gets a new Job at once.
 */
@Singleton
public final class Restores {
    /** After a failure that may pass; and after a success, for a Redis that restarted before it was made master. */
    private static final Duration RETRY_AFTER = Duration.ofMinutes(1);

    private final KubernetesClient client;
    private final BackupSettings settings;
    private final Clock clock = Clock.systemUTC();

    public Restores(KubernetesClient client, BackupSettings settings) {
        this.client = client;
        this.settings = settings;
    }

    /**
     * Why a group that has no pods yet gets none: they would serve what an earlier group left on its claims, in place
     * of the backup. A resource that was itself restored, or has adopted a group, goes on with that data.
     */
    public static Optional<Problem> besideLeftovers(Names names, List<MemberClaim> claims) {
        RedisClusterPlus resource = names.resource();
        List<String> leftovers = claims.stream()
                .map(MemberClaim::claim)
                .filter(claim -> claim.getMetadata().getLabels().containsKey(Names.UID_LABEL) && !names.owns(claim))
                .map(claim -> claim.getMetadata().getName())
                .sorted()
                .toList();
        if (resource.getSpec().restore() == null
                || leftovers.isEmpty()
                || !names.uid().equals(names.resourceUid())
                || resource.getMetadata().getLabels().containsKey(Adoption.VELERO_LABEL)) {
            return Optional.empty();
        }
        return Optional.of(new Problem(
                "RestoreRefused",
                "Nothing was started, because an earlier group left its data on the claims "
                        + String.join(", ", leftovers)
                        + ". To start from the backup, delete those claims."
                        + " To go on with their data, take spec.restore out"));
    }

    /**
     * Takes the next step for a group that has never had a master or data, and says what it is waiting for.
     *
     * @param targets the first member of each shard
     */
    public Problem advance(Names names, List<MemberState> targets) {
        Restore restore = requireNonNull(names.resource().getSpec().restore());
        if (restore.location() != null) {
            return load(names, targets, restore.location(), List.of());
        }
        String name = requireNonNull(restore.backupName());
        RedisClusterPlusBackup backup = client.resources(RedisClusterPlusBackup.class)
                .inNamespace(names.namespace())
                .withName(name)
                .get();
        if (backup == null) {
            return new Problem(
                    "BackupMissing", "The RedisClusterPlusBackup " + name + " of spec.restore does not exist");
        }
        if (!Backups.isFinished(backup)) {
            return new Problem("Restoring", "Waiting for the backup " + name + " to complete");
        }
        BackupStatus status = requireNonNull(backup.getStatus());
        if (status.phase() == BackupStatus.Phase.FAILED) {
            return new Problem("RestoreRefused", "The backup " + name + " failed, so there is nothing to restore");
        }
        return load(names, targets, requireNonNull(status.location()), status.parts());
    }

    private Problem load(Names names, List<MemberState> targets, Location folder, List<BackupStatus.Part> known) {
        Jobs jobs = new Jobs(client, names.resource());
        StoreAccess.Finding access = jobs.access(settings).check(folder);
        if (access.obstacle().isPresent()) {
            return access.obstacle().get();
        }
        Resources resources =
                requireNonNull(names.resource().getSpec().restore()).resources();
        List<Address> sidecars = targets.stream()
                .map(member -> new Address(requireNonNull(member.pod().host()), PodContract.LINK_PORT))
                .toList();
        // A backup that did not fit may fit a new pod, or one that has been told of more memory.
        List<String> capacities = targets.stream()
                .map(member -> member.pod().uid()
                        + Optional.ofNullable(member.lastReport())
                                .map(MemberReport::assignment)
                                .map(told -> told.tuning().maxmemory()))
                .toList();
        String name = Jobs.name(
                names.group(),
                "restore",
                List.of(
                        names.uid(),
                        sidecars,
                        capacities,
                        folder,
                        access.version(),
                        settings.image(),
                        String.valueOf(resources)));
        Optional<Job> job = jobs.named(name);
        if (job.isPresent()) {
            return follow(jobs, job.get());
        }
        if (jobs.clearAllBut(name)) {
            JobTemplate template =
                    new JobTemplate(settings, "restore", folder, resources).reaching(names, List.of("token"));
            sidecars.forEach(sidecar -> template.option("sidecar", sidecar));
            known.forEach(part -> template.option("sha256", part.sha256()));
            jobs.start(name, names.group(), template);
        }
        return underWay(name);
    }

    private Problem follow(Jobs jobs, Job job) {
        String name = job.getMetadata().getName();
        return switch (jobs.progress(job, clock.instant())) {
            case JobProgress.Working(String note) -> note.isEmpty() ? underWay(name) : new Problem("Restoring", note);
            case JobProgress.Succeeded done -> {
                retryIfDue(jobs, job, done.at());
                yield underWay(name);
            }
            case JobProgress.Failed failed
            when failed.kind() == JobProgress.Failure.REFUSED ->
                new Problem(
                        "RestoreRefused",
                        "Nothing was loaded: " + failed.why() + ". Correct the spec, or delete the Job " + name
                                + " to try again");
            case JobProgress.Failed failed -> {
                retryIfDue(jobs, job, failed.at());
                yield new Problem("RestoreFailed", "The restore failed, and will be tried again: " + failed.why());
            }
        };
    }

    private void retryIfDue(Jobs jobs, Job job, Instant ended) {
        if (ended.plus(RETRY_AFTER).isBefore(clock.instant())) {
            jobs.delete(job);
        }
    }

    private static Problem underWay(String job) {
        return new Problem("Restoring", "The Job " + job + " is checking and loading the backup");
    }
}
