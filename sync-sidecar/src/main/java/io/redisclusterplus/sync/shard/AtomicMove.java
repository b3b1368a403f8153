package io.redisclusterplus.sync.shard;

import io.redisclusterplus.redis.AtomicMigrations;
import io.redisclusterplus.redis.AtomicMigrations.Job;
import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.time.MonotonicClock;
import io.redisclusterplus.wire.Slots;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Moves one batch of slots with the server's own atomic migration, during which clients are served by the source alone.
 */
record AtomicMove(MonotonicClock clock, AtomicMigrations dialect, RedisCommands source, RedisCommands target) {
    /** Each batch costs the source a fork. */
    private static final int SLOTS_AT_ONCE = 1024;

    private static final Duration LOOK_EVERY = Duration.ofMillis(20);

    static Optional<AtomicMove> between(MonotonicClock clock, RedisCommands source, RedisCommands target)
            throws IOException {
        for (AtomicMigrations dialect : AtomicMigrations.values()) {
            if (dialect.spokenBy(source) && dialect.spokenBy(target)) {
                return Optional.of(new AtomicMove(clock, dialect, source, target));
            }
        }
        return Optional.empty();
    }

    /** A migration that an earlier sidecar began is waited for instead. */
    void move(Slots left, String sourceId, String targetId) throws IOException {
        List<Job> before = dialect.jobs(driver());
        if (before.stream().allMatch(Job::ended)) {
            Slots batch = left.first(SLOTS_AT_ONCE);
            boolean targetIsIdle = dialect.jobs(target).stream().allMatch(Job::ended);
            Slots begun = withKeysAtTarget(batch, sourceId);
            if (!begun.isEmpty()) {
                if (targetIsIdle) {
                    // No atomic migration keeps these keys. Once their slots are open again, MIGRATE goes on.
                    KeyMove.setSlots(target, begun, "IMPORTING", sourceId);
                } else {
                    // They may be those of a failed migration, which the target is about to delete.
                    clock.sleep(LOOK_EVERY);
                }
                return;
            }
            List<String> command = new ArrayList<>(
                    dialect == AtomicMigrations.VALKEY
                            ? List.of("CLUSTER", "MIGRATESLOTS", "SLOTSRANGE")
                            : List.of("CLUSTER", "MIGRATION", "IMPORT"));
            batch.bounds().forEach(slot -> command.add(Integer.toString(slot)));
            command.addAll(dialect == AtomicMigrations.VALKEY ? List.of("NODE", targetId) : List.of());
            driver().command(command.toArray(String[]::new));
        }
        List<Job> after;
        while (!(after = dialect.jobs(driver())).stream().allMatch(Job::ended)) {
            clock.sleep(LOOK_EVERY);
        }
        for (Job job : after) {
            if (job.failed() && !before.contains(job)) {
                throw new IOException("an atomic slot migration failed: " + dialect.errorOf(job));
            }
        }
    }

    /**
     * A move by {@code MIGRATE} leaves such keys when failovers have closed its slots, as during an upgrade from an
     * engine with no atomic migration.
     */
    private Slots withKeysAtTarget(Slots batch, String sourceId) throws IOException {
        int[] slots = batch.stream().toArray();
        List<Long> counts =
                target
                        .pipeline(Arrays.stream(slots)
                                .boxed()
                                .flatMap(slot -> countKeys(slot, sourceId))
                                .toList())
                        .stream()
                        .filter(Long.class::isInstance)
                        .map(Long.class::cast)
                        .toList();
        return Slots.of(
                IntStream.range(0, slots.length).filter(i -> counts.get(i) > 0).map(i -> slots[i]));
    }

    /**
     * Redis counts the keys of another master's slot only while it imports that slot. It refuses to import one that
     * still has the keys of a failed atomic migration, so those are never counted.
     */
    private Stream<List<Object>> countKeys(int slot, String sourceId) {
        List<Object> count = List.of("CLUSTER", "COUNTKEYSINSLOT", slot);
        return dialect == AtomicMigrations.VALKEY
                ? Stream.of(count)
                : Stream.of(
                        List.of("CLUSTER", "SETSLOT", slot, "IMPORTING", sourceId),
                        count,
                        List.of("CLUSTER", "SETSLOT", slot, "STABLE"));
    }

    /** Valkey is told at the source, and Redis at the target. */
    private RedisCommands driver() {
        return dialect == AtomicMigrations.VALKEY ? source : target;
    }
}
