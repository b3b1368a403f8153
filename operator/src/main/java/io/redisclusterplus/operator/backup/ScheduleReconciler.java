package io.redisclusterplus.operator.backup;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.api.model.ObjectMetaBuilder;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.javaoperatorsdk.operator.api.config.informer.InformerEventSourceConfiguration;
import io.javaoperatorsdk.operator.api.reconciler.Context;
import io.javaoperatorsdk.operator.api.reconciler.ControllerConfiguration;
import io.javaoperatorsdk.operator.api.reconciler.EventSourceContext;
import io.javaoperatorsdk.operator.api.reconciler.Reconciler;
import io.javaoperatorsdk.operator.api.reconciler.UpdateControl;
import io.javaoperatorsdk.operator.processing.event.ResourceID;
import io.javaoperatorsdk.operator.processing.event.source.EventSource;
import io.javaoperatorsdk.operator.processing.event.source.informer.InformerEventSource;
import io.redisclusterplus.api.BackupSpec;
import io.redisclusterplus.api.BackupStatus;
import io.redisclusterplus.api.RedisClusterPlusBackup;
import io.redisclusterplus.api.RedisClusterPlusBackupSchedule;
import io.redisclusterplus.api.ScheduleSpec;
import io.redisclusterplus.api.ScheduleStatus;
import io.redisclusterplus.operator.decision.Problem;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Makes a schedule's backups, one at a time, and deletes those that have expired.
 *
 * <p>A backup is named after its time, so two attempts make one. It has the schedule's label and no owner reference,
 * so it outlives the schedule, and a new schedule of that name takes it over.
 */
@ControllerConfiguration(name = "rcp-backup-schedule", generationAwareEventProcessing = false)
public class ScheduleReconciler implements Reconciler<RedisClusterPlusBackupSchedule> {
    private static final String SCHEDULE_LABEL = "redisclusterplus.io/schedule";

    /** A pass with nothing to do calls nobody. */
    private static final Duration TICK = Duration.ofSeconds(5);

    private static final DateTimeFormatter STAMP =
            DateTimeFormatter.ofPattern("yyyyMMdd-HHmm", Locale.ROOT).withZone(ZoneOffset.UTC);

    private final BackupSettings settings;
    private final Clock clock = Clock.tickSeconds(ZoneOffset.UTC);

    public ScheduleReconciler(BackupSettings settings) {
        this.settings = settings;
    }

    @Override
    public List<EventSource<?, RedisClusterPlusBackupSchedule>> prepareEventSources(
            EventSourceContext<RedisClusterPlusBackupSchedule> context) {
        return List.of(new InformerEventSource<>(
                InformerEventSourceConfiguration.from(
                                RedisClusterPlusBackup.class, RedisClusterPlusBackupSchedule.class)
                        .withNamespacesInheritedFromController()
                        .withLabelSelector(SCHEDULE_LABEL)
                        .withSecondaryToPrimaryMapper(ScheduleReconciler::scheduleOf)
                        .build(),
                context));
    }

    private static Set<ResourceID> scheduleOf(RedisClusterPlusBackup backup) {
        return Set.of(new ResourceID(
                backup.getMetadata().getLabels().get(SCHEDULE_LABEL),
                backup.getMetadata().getNamespace()));
    }

    @Override
    public UpdateControl<RedisClusterPlusBackupSchedule> reconcile(
            RedisClusterPlusBackupSchedule schedule, Context<RedisClusterPlusBackupSchedule> context) {
        if (settings.leading().getAsBoolean() && !schedule.isMarkedForDeletion()) {
            List<RedisClusterPlusBackup> backups = context.getSecondaryResourcesAsStream(RedisClusterPlusBackup.class)
                    .filter(backup -> schedule.getMetadata()
                            .getName()
                            .equals(backup.getMetadata().getLabels().get(SCHEDULE_LABEL)))
                    .filter(backup ->
                            backup.getSpec().cluster().equals(schedule.getSpec().cluster())
                                    && !backup.isMarkedForDeletion())
                    .toList();
            BackupReconciler.attempt(schedule, new Pass(context.getClient(), schedule, backups, clock.instant())::run);
        }
        return UpdateControl.<RedisClusterPlusBackupSchedule>noUpdate().rescheduleAfter(TICK);
    }

    private record Pass(
            KubernetesClient client,
            RedisClusterPlusBackupSchedule schedule,
            List<RedisClusterPlusBackup> backups,
            Instant now) {
        void run() {
            ScheduleSpec spec = schedule.getSpec();
            String last = before().lastScheduleTime();
            if (spec.suspend()) {
                report(
                        last,
                        null,
                        new Problem("Suspended", "No backups are taken or deleted while spec.suspend is true"));
                return;
            }
            try {
                CronSchedule timetable = new CronSchedule(spec.schedule(), spec.timeZone());
                Optional<Instant> due = timetable.due(
                        Instant.parse(
                                requireNonNullElse(last, schedule.getMetadata().getCreationTimestamp())),
                        now);
                Optional<Problem> refusal = Optional.empty();
                if (due.isPresent() && backups.stream().allMatch(Backups::isFinished)) {
                    refusal = create(due.get());
                    last = refusal.isEmpty() ? due.get().toString() : last;
                }
                report(
                        last,
                        timetable.firstAfter(now).toString(),
                        refusal.or(this::lastFailure).orElse(null));
            } catch (IllegalArgumentException e) {
                report(last, null, new Problem("InvalidSchedule", requireNonNull(e.getMessage())));
                return;
            }
            Backups.expired(backups, spec.retention(), now)
                    .forEach(backup -> new BackupApi(client, backup, now).expire());
        }

        private Optional<Problem> create(Instant time) {
            String name = schedule.getMetadata().getName();
            RedisClusterPlusBackup backup = new RedisClusterPlusBackup();
            backup.setMetadata(new ObjectMetaBuilder()
                    .withName(name + "-" + STAMP.format(time))
                    .withNamespace(schedule.getMetadata().getNamespace())
                    .addToLabels(SCHEDULE_LABEL, name)
                    .build());
            backup.setSpec(new BackupSpec(
                    schedule.getSpec().cluster(), schedule.getSpec().destination(), null));
            try {
                client.resource(backup).create();
            } catch (KubernetesClientException e) {
                if (e.getStatus() == null) {
                    throw e;
                }
                if (e.getCode() != 409) {
                    return Optional.of(new Problem("ApiRefused", e.getStatus().getMessage()));
                }
            }
            return Optional.empty();
        }

        private Optional<Problem> lastFailure() {
            return Backups.newest(backups, Backups::isFinished)
                    .filter(backup -> Backups.phase(backup) == BackupStatus.Phase.FAILED)
                    .map(backup -> new Problem(
                            "BackupFailed",
                            backup.getMetadata().getName() + " failed: "
                                    + requireNonNull(backup.getStatus()).message()));
        }

        private ScheduleStatus before() {
            return requireNonNullElse(schedule.getStatus(), new ScheduleStatus(null, null, null, List.of()));
        }

        private void report(@Nullable String last, @Nullable String next, @Nullable Problem problem) {
            ScheduleStatus status = new ScheduleStatus(
                    last,
                    next,
                    Backups.newest(backups, backup -> Backups.phase(backup) == BackupStatus.Phase.COMPLETED)
                            .map(backup -> backup.getMetadata().getName())
                            .orElse(null),
                    Backups.condition(
                            schedule,
                            before().conditions(),
                            "Ready",
                            problem == null,
                            requireNonNullElse(problem, new Problem("Scheduled", "Backups are taken as scheduled")),
                            now));
            if (!status.equals(schedule.getStatus())) {
                RedisClusterPlusBackupSchedule changed =
                        client.getKubernetesSerialization().clone(schedule);
                changed.setStatus(status);
                client.resource(changed).updateStatus();
            }
        }
    }
}
