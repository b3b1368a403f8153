package io.redisclusterplus.operator.backup;

import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.javaoperatorsdk.operator.api.reconciler.Context;
import io.javaoperatorsdk.operator.api.reconciler.ControllerConfiguration;
import io.javaoperatorsdk.operator.api.reconciler.EventSourceContext;
import io.javaoperatorsdk.operator.api.reconciler.Reconciler;
import io.javaoperatorsdk.operator.api.reconciler.UpdateControl;
import io.javaoperatorsdk.operator.processing.event.source.EventSource;
import io.micrometer.core.instrument.Metrics;
import io.redisclusterplus.api.RedisClusterPlusBackup;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Takes each backup once, and deletes its files when they are to go. A finished backup costs no further calls.
 *
 * <p>The SDK's own finalizer would be on every backup, and be handled by both operator pods. Without it, only a
 * reconciler that asks for all events hears of a deletion.
 */
@ControllerConfiguration(
        name = "rcp-backup",
        generationAwareEventProcessing = false,
        triggerReconcilerOnAllEvents = true)
public class BackupReconciler implements Reconciler<RedisClusterPlusBackup> {
    private static final Logger LOG = LoggerFactory.getLogger(BackupReconciler.class);
    private static final Duration WHILE_BUSY = Duration.ofSeconds(2);
    private static final Duration WHILE_DELETION_FAILS = Duration.ofSeconds(30);

    private final BackupSettings settings;
    private final Clock clock = Clock.tickSeconds(ZoneOffset.UTC);

    public BackupReconciler(BackupSettings settings) {
        this.settings = settings;
    }

    @Override
    public List<EventSource<?, RedisClusterPlusBackup>> prepareEventSources(
            EventSourceContext<RedisClusterPlusBackup> context) {
        new BackupMetrics(Metrics.globalRegistry)
                .follow(() -> context.getPrimaryCache().list());
        return List.of();
    }

    @Override
    public UpdateControl<RedisClusterPlusBackup> reconcile(
            RedisClusterPlusBackup backup, Context<RedisClusterPlusBackup> context) {
        Instant now = clock.instant();
        Optional<Runnable> step = nextStep(new BackupApi(context.getClient(), backup, now));
        if (step.isEmpty() || context.isPrimaryResourceDeleted()) {
            return UpdateControl.noUpdate();
        }
        if (settings.leading().getAsBoolean()) {
            attempt(backup, step.get());
        }
        boolean lingers = backup.isMarkedForDeletion()
                && Instant.parse(backup.getMetadata().getDeletionTimestamp())
                        .plus(Progress.PATIENCE)
                        .isBefore(now);
        return UpdateControl.<RedisClusterPlusBackup>noUpdate()
                .rescheduleAfter(lingers ? WHILE_DELETION_FAILS : WHILE_BUSY);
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
            return Optional.of(new Erasing(settings, api)::advance);
        }
        return Backups.isFinished(backup) ? Optional.empty() : Optional.of(new Saving(settings, api)::advance);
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
