package io.redisclusterplus.operator.backup;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.Tags;
import io.redisclusterplus.api.BackupStatus;
import io.redisclusterplus.api.RedisClusterPlusBackup;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Gauges for each group that has backups. They follow from the resources, so a restart loses nothing. */
final class BackupMetrics {

    private final MultiGauge lastSuccess;
    private final MultiGauge lastFailed;

    BackupMetrics(MeterRegistry registry) {
        lastSuccess = MultiGauge.builder("rcp_backup_last_success_timestamp_seconds")
                .description("When the snapshot of the group's newest completed backup was taken")
                .register(registry);
        lastFailed = MultiGauge.builder("rcp_backup_last_failed")
                .description("1 if the group's newest finished backup failed")
                .register(registry);
    }

    void show(Stream<RedisClusterPlusBackup> backups) {
        List<MultiGauge.Row<?>> successes = new ArrayList<>();
        List<MultiGauge.Row<?>> failures = new ArrayList<>();
        backups.collect(Collectors.groupingBy(backup -> Tags.of(
                        "namespace",
                        backup.getMetadata().getNamespace(),
                        "cluster",
                        backup.getSpec().cluster())))
                .forEach((group, own) -> {
                    Backups.newest(own, backup -> Backups.phase(backup) == BackupStatus.Phase.COMPLETED)
                            .map(RedisClusterPlusBackup::getStatus)
                            .map(BackupStatus::takenAt)
                            .ifPresent(at -> successes.add(
                                    MultiGauge.Row.of(group, Instant.parse(at).getEpochSecond())));
                    Backups.newest(own, Backups::isFinished)
                            .ifPresent(last -> failures.add(MultiGauge.Row.of(
                                    group, Backups.phase(last) == BackupStatus.Phase.FAILED ? 1 : 0)));
                });
        lastSuccess.register(successes, true);
        lastFailed.register(failures, true);
    }
}
