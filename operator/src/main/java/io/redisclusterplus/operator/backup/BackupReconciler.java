package io.redisclusterplus.operator.backup;

import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.javaoperatorsdk.operator.api.reconciler.Context;
import io.javaoperatorsdk.operator.api.reconciler.ControllerConfiguration;
import io.javaoperatorsdk.operator.api.reconciler.EventSourceContext;
import io.javaoperatorsdk.operator.api.reconciler.Reconciler;
import io.javaoperatorsdk.operator.api.reconciler.UpdateControl;
import io.javaoperatorsdk.operator.processing.event.source.EventSource;
import io.micrometer.core.instrument.Metrics;
import io.redisclusterplus.api.BackupStatus;
import io.redisclusterplus.api.RedisClusterPlusBackup;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Takes each backup once, and deletes its files when they are to go. A finished backup costs no further calls.
 *
 * <p>The SDK's own finalizer would be on every backup, and be handled by both operator pods. Without it, the SDK runs
 * no pass for a resource that is being deleted, and its Quarkus extension ignores {@code triggerReconcilerOnAllEvents}.
 * So a thread looks through the SDK's cache for those, and refreshes the gauges from it.
 */
@ControllerConfiguration(name = "rcp-backup", generationAwareEventProcessing = false)
public class BackupReconciler implements Reconciler<RedisClusterPlusBackup> {
    private static final Logger LOG = LoggerFactory.getLogger(BackupReconciler.class);
    private static final Duration WHILE_BUSY = Duration.ofSeconds(2);

    /** A deletion that does not get on is looked at in only one of this many sweeps. */
    private static final int SWEEPS_PER_SLOW_STEP = 15;

    private final BackupSettings settings;
    private final Clock clock = Clock.tickSeconds(ZoneOffset.UTC);

    public BackupReconciler(BackupSettings settings) {
        this.settings = settings;
    }

    @Override
    public List<EventSource<?, RedisClusterPlusBackup>> prepareEventSources(
            EventSourceContext<RedisClusterPlusBackup> context) {
        Thread.ofVirtual().name("backup-sweep").start(() -> sweep(context));
        return List.of();
    }

    private void sweep(EventSourceContext<RedisClusterPlusBackup> context) {
        BackupMetrics metrics = new BackupMetrics(Metrics.globalRegistry);
        for (long round = 0; !Thread.currentThread().isInterrupted(); round++) {
            LockSupport.parkNanos(WHILE_BUSY.toNanos());
            try {
                List<RedisClusterPlusBackup> backups =
                        context.getPrimaryCache().list().toList();
                metrics.show(backups.stream());
                Instant notBefore = round % SWEEPS_PER_SLOW_STEP == 0
                        ? Instant.MIN
                        : clock.instant().minus(JobProgress.PATIENCE);
                backups.stream()
                        .filter(backup -> backup.isMarkedForDeletion()
                                && Instant.parse(backup.getMetadata().getDeletionTimestamp())
                                        .isAfter(notBefore))
                        .forEach(backup -> step(context.getClient(), backup));
            } catch (RuntimeException e) {
                LOG.warn("Could not look through the backups: {}", e.toString());
            }
        }
    }

    @Override
    public UpdateControl<RedisClusterPlusBackup> reconcile(
            RedisClusterPlusBackup backup, Context<RedisClusterPlusBackup> context) {
        UpdateControl<RedisClusterPlusBackup> control = UpdateControl.noUpdate();
        return step(context.getClient(), backup) ? control.rescheduleAfter(WHILE_BUSY) : control;
    }

    /** Says whether there was a step to take, by this pod or the other. */
    private boolean step(KubernetesClient client, RedisClusterPlusBackup backup) {
        Optional<Runnable> step = nextStep(new BackupApi(client, backup, clock.instant()));
        if (step.isPresent() && settings.leading().getAsBoolean()) {
            attempt(backup, step.get());
        }
        return step.isPresent();
    }

    private Optional<Runnable> nextStep(BackupApi api) {
        RedisClusterPlusBackup backup = api.backup();
        boolean held = backup.hasFinalizer(BackupApi.FINALIZER);
        boolean toHold = Backups.losesFilesWhenDeleted(backup);
        if (backup.isMarkedForDeletion() && !held) {
            return Optional.empty();
        }
        if (held != toHold) {
            return Optional.of(() -> api.setFinalizer(toHold));
        }
        if (backup.isMarkedForDeletion()) {
            return Optional.of(new BackupDeletion(settings, api)::advance);
        }
        Optional<BackupStatus> restored = BackupOrigin.restoredStatus(backup, api.now());
        if (restored.isPresent()) {
            return Optional.of(() -> api.write(restored.get()));
        }
        Map<String, String> notes = BackupOrigin.notesDue(backup);
        if (!notes.isEmpty()) {
            return Optional.of(() -> api.annotate(notes));
        }
        return Backups.isFinished(backup) ? Optional.empty() : Optional.of(new BackupRun(settings, api)::advance);
    }

    /** The SDK's retries would run out; the next pass comes anyway. */
    static void attempt(HasMetadata resource, Runnable step) {
        try {
            step.run();
        } catch (KubernetesClientException e) {
            // A conflict, or a resource that has gone, only means that the cache is a moment behind.
            if (e.getCode() != 409 && e.getCode() != 404) {
                LOG.warn(
                        "{}/{}: {}",
                        resource.getMetadata().getNamespace(),
                        resource.getMetadata().getName(),
                        e.getMessage());
            }
        }
    }
}
