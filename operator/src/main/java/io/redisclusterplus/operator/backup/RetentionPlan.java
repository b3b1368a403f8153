package io.redisclusterplus.operator.backup;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.api.BackupStatus;
import io.redisclusterplus.api.BackupStatus.Phase;
import io.redisclusterplus.api.Intent;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.api.RedisClusterPlusBackup;
import io.redisclusterplus.api.RedisClusterPlusStatus;
import io.redisclusterplus.api.ScheduleSpec;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a schedule's retention does now. Only a newer completed backup can make a completed one expire, and backups of
 * what is left after a loss never push out the last one that has the data.
 *
 * <p>So a backup whose turn has come is spared if the data's history ended, or the data fell by half, before the next
 * was taken. Its status then says so, since the backups that showed it will expire. From then on only {@code
 * maxAgeDays} or a person deletes it.
 *
 * @param spared those whose status is yet to say why they are kept; that must be saved before any is deleted
 */
record RetentionPlan(List<Spared> spared, List<RedisClusterPlusBackup> expired) {
    /** Enough to see a pattern in. */
    private static final int FAILURES_KEPT = 3;

    record Spared(RedisClusterPlusBackup backup, String why) {}

    static RetentionPlan of(Collection<RedisClusterPlusBackup> backups, ScheduleSpec.Retention retention, Instant now) {
        List<RedisClusterPlusBackup> completed =
                newestFirst(backups, Phase.COMPLETED).toList();
        List<Instant> beginnings = completed.stream()
                .flatMap(backup -> time(status(backup).historySince()).stream())
                .toList();
        Instant oldest =
                retention.maxAgeDays() == null ? Instant.MIN : now.minus(Duration.ofDays(retention.maxAgeDays()));
        List<Spared> spared = new ArrayList<>();
        List<RedisClusterPlusBackup> expired = new ArrayList<>();
        for (int rank = 1; rank < completed.size(); rank++) {
            RedisClusterPlusBackup backup = completed.get(rank);
            if (Backups.createdAt(backup).isBefore(oldest)) {
                expired.add(backup);
            } else if (rank >= retention.keep() && status(backup).keptBecause() == null) {
                lossBetween(backup, completed.get(rank - 1), beginnings)
                        .ifPresentOrElse(
                                loss -> spared.add(new Spared(
                                        backup,
                                        "It is the last backup before " + loss
                                                + ". It stays until you delete it, or retention.maxAgeDays passes")),
                                () -> expired.add(backup));
            }
        }
        newestFirst(backups, Phase.FAILED).skip(FAILURES_KEPT).forEach(expired::add);
        return new RetentionPlan(spared, expired);
    }

    /** When the group's data last began anew. A failover goes on with the same history. */
    static Instant historySince(RedisClusterPlus group) {
        return Optional.ofNullable(group.getStatus())
                .map(RedisClusterPlusStatus::intent)
                .map(Intent::dataLostAt)
                .map(Instant::parse)
                .orElseGet(() -> Instant.parse(group.getMetadata().getCreationTimestamp()));
    }

    private static Stream<RedisClusterPlusBackup> newestFirst(Collection<RedisClusterPlusBackup> backups, Phase phase) {
        return backups.stream()
                .filter(backup -> !backup.isMarkedForDeletion() && Backups.phase(backup) == phase)
                .sorted(Backups.NEWEST_FIRST);
    }

    /** Any backup may know of a beginning between these two, which serves those of releases that noted none. */
    private static Optional<String> lossBetween(
            RedisClusterPlusBackup backup, RedisClusterPlusBackup next, List<Instant> beginnings) {
        List<Long> keys = status(backup).keys();
        if (!keys.isEmpty() && sum(keys) == 0) {
            return Optional.empty();
        }
        return beginnings.stream()
                .filter(at -> at.isAfter(takenAt(backup)) && !at.isAfter(takenAt(next)))
                .min(Comparator.naturalOrder())
                .map(at -> "the group lost data or was made again, at " + at)
                .or(() -> fall(keys, status(next).keys(), "keys"))
                .or(() -> fall(sizes(status(backup)), sizes(status(next)), "bytes"));
    }

    /** Each shard counts too, since FLUSHALL empties only the one that it is sent to. */
    private static Optional<String> fall(List<Long> before, List<Long> after, String unit) {
        if (after.isEmpty()) {
            return Optional.empty();
        }
        return fall("the data", sum(before), sum(after), unit)
                .or(() -> IntStream.range(0, before.size() == after.size() ? before.size() : 0)
                        .boxed()
                        .flatMap(shard -> fall("shard " + shard, before.get(shard), after.get(shard), unit).stream())
                        .findFirst());
    }

    private static Optional<String> fall(String what, long before, long after, String unit) {
        return Optional.of(what + " fell from " + before + " to " + after + " " + unit)
                .filter(any -> before > 0 && after <= before / 2);
    }

    /** The files that the status has no room to list count as one. */
    private static List<Long> sizes(BackupStatus status) {
        List<Long> listed =
                status.parts().stream().map(BackupStatus.Part::bytes).toList();
        long rest = status.bytes() == null ? 0 : status.bytes() - sum(listed);
        return rest > 0 ? Stream.concat(listed.stream(), Stream.of(rest)).toList() : listed;
    }

    private static long sum(List<Long> amounts) {
        return amounts.stream().mapToLong(Long::longValue).sum();
    }

    private static Instant takenAt(RedisClusterPlusBackup backup) {
        return time(status(backup).takenAt()).orElseGet(() -> Backups.createdAt(backup));
    }

    /** The status of a restored resource comes from an annotation, which no schema checks. */
    private static Optional<Instant> time(@Nullable String text) {
        try {
            return Optional.ofNullable(text).map(Instant::parse);
        } catch (DateTimeParseException e) {
            return Optional.empty();
        }
    }

    private static BackupStatus status(RedisClusterPlusBackup completed) {
        return requireNonNull(completed.getStatus());
    }
}
