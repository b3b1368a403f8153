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
import io.redisclusterplus.operator.kube.ObjectApi;
import io.redisclusterplus.operator.status.Verdict;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Makes a schedule's backups, one at a time, and deletes those that have expired.
 *
 * <p>A backup is named after its time, so two attempts make one. It has the schedule's label, a {@link
 * ScheduleSignatures signature} and no owner reference, so it outlives the schedule, and a new schedule of that name
 * takes it over.
 */
@ControllerConfiguration(name = "rcp-backup-schedule", generationAwareEventProcessing = false)
public class ScheduleReconciler implements Reconciler<RedisClusterPlusBackupSchedule> {
    private static final String SCHEDULE_LABEL = "redisclusterplus.io/schedule";

    /** A pass with nothing to do calls nobody. */
    private static final Duration TICK = Duration.ofSeconds(5);

    private static final DateTimeFormatter STAMP =
            DateTimeFormatter.ofPattern("yyyyMMdd-HHmm", Locale.ROOT).withZone(ZoneOffset.UTC);

    private final BackupSettings settings;

    /** By namespace. It is emptied every minute, because a restore may bring another key. */
    private final Map<String, ScheduleSignatures> keys = new ConcurrentHashMap<>();

    private volatile long keysMinute;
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
            BackupReconciler.attempt(schedule, () -> run(context.getClient(), schedule, backups));
        }
        return UpdateControl.<RedisClusterPlusBackupSchedule>noUpdate().rescheduleAfter(TICK);
    }

    private void run(
            KubernetesClient client, RedisClusterPlusBackupSchedule schedule, List<RedisClusterPlusBackup> labelled) {
        Instant now = clock.instant();
        if (keysMinute != now.getEpochSecond() / 60) {
            keysMinute = now.getEpochSecond() / 60;
            keys.clear();
        }
        ScheduleSignatures signatures = keys.computeIfAbsent(
                schedule.getMetadata().getNamespace(), namespace -> ScheduleSignatures.of(client, namespace));
        String name = schedule.getMetadata().getName();
        List<RedisClusterPlusBackup> own = labelled.stream()
                .filter(backup -> signatures.madeBy(name, backup))
                .toList();
        for (RedisClusterPlusBackup backup : own) {
            String signature = signatures.signature(name, backup);
            // One that has just been restored has no status yet.
            if (backup.getStatus() != null
                    && !signature.equals(backup.getMetadata().getAnnotations().get(ScheduleSignatures.ANNOTATION))) {
                new BackupApi(client, backup, now).sign(signature);
            }
        }
        new Pass(client, schedule, signatures, own, now).run();
    }

    private record Pass(
            KubernetesClient client,
            RedisClusterPlusBackupSchedule schedule,
            ScheduleSignatures signatures,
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
            RetentionPlan plan = RetentionPlan.of(backups, spec.retention(), now);
            plan.spared().forEach(spared -> new BackupApi(client, spared.backup(), now).spare(spared.why()));
            plan.expired().forEach(backup -> new BackupApi(client, backup, now).expire());
        }

        private Optional<Problem> create(Instant time) {
            String name = schedule.getMetadata().getName() + "-" + STAMP.format(time);
            try {
                if (!create(name)) {
                    create(signatures.unguessable(name));
                }
                return Optional.empty();
            } catch (KubernetesClientException e) {
                if (e.getStatus() == null) {
                    throw e;
                }
                return Optional.of(new Problem("ApiRefused", e.getStatus().getMessage()));
            }
        }

        /** Says no if somebody else's backup has that name. */
        private boolean create(String name) {
            String own = schedule.getMetadata().getName();
            RedisClusterPlusBackup backup = new RedisClusterPlusBackup();
            backup.setMetadata(new ObjectMetaBuilder()
                    .withName(name)
                    .withNamespace(schedule.getMetadata().getNamespace())
                    .addToLabels(SCHEDULE_LABEL, own)
                    .addToAnnotations(ScheduleSignatures.ANNOTATION, signatures.provisional(own, name, now))
                    .build());
            ScheduleSpec spec = schedule.getSpec();
            backup.setSpec(new BackupSpec(spec.cluster(), spec.destination(), null, spec.resources()));
            try {
                RedisClusterPlusBackup made = client.resource(backup).create();
                new BackupApi(client, made, now).sign(signatures.signature(own, made));
                return true;
            } catch (KubernetesClientException e) {
                if (e.getCode() != 409) {
                    throw e;
                }
                return signatures.madeBy(own, client.resource(backup).require());
            }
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
            Verdict ready =
                    problem == null ? Verdict.yes("Scheduled", "Backups are taken as scheduled") : Verdict.no(problem);
            ScheduleStatus status = new ScheduleStatus(
                    last,
                    next,
                    Backups.newest(backups, backup -> Backups.phase(backup) == BackupStatus.Phase.COMPLETED)
                            .map(backup -> backup.getMetadata().getName())
                            .orElse(null),
                    List.of(ready.asCondition("Ready", schedule, before().conditions(), now)));
            new ObjectApi(client, schedule, () -> now).replaceStatus(schedule, status);
        }
    }
}
