package io.redisclusterplus.sync.shard;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.redis.Replies;
import io.redisclusterplus.time.MonotonicClock;
import io.redisclusterplus.wire.Slots;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Moves one batch of slots with the server's own atomic migration, during which clients are served by the source alone.
 */
record AtomicMove(MonotonicClock clock, Dialect dialect, RedisCommands source, RedisCommands target) {
    /** Each batch costs the source a fork. */
    private static final int SLOTS_AT_ONCE = 1024;

    private static final Duration LOOK_EVERY = Duration.ofMillis(20);
    private static final Set<String> SUCCEEDED = Set.of("success", "completed");
    private static final Set<String> FAILED = Set.of("failed", "cancelled", "canceled");

    /** Valkey 9 is told at the source, and Redis 8.4 at the target. */
    enum Dialect {
        VALKEY("cluster|migrateslots", "CLUSTER GETSLOTMIGRATIONS", "message"),
        REDIS("cluster|migration", "CLUSTER MIGRATION STATUS ALL", "last_error");

        private final String command;
        private final String status;
        private final String errorField;

        Dialect(String command, String status, String errorField) {
            this.command = command;
            this.status = status;
            this.errorField = errorField;
        }

        private boolean spokenBy(RedisCommands redis) throws IOException {
            return ((List<?>) requireNonNull(redis.command("COMMAND", "INFO", command))).getFirst() != null;
        }
    }

    static Optional<AtomicMove> between(MonotonicClock clock, RedisCommands source, RedisCommands target)
            throws IOException {
        for (Dialect dialect : Dialect.values()) {
            if (dialect.spokenBy(source) && dialect.spokenBy(target)) {
                return Optional.of(new AtomicMove(clock, dialect, source, target));
            }
        }
        return Optional.empty();
    }

    /** A migration that an earlier sidecar began is waited for instead. */
    void move(Slots left, String sourceId, String targetId) throws IOException {
        List<Map<String, String>> before = jobs(driver());
        if (before.stream().allMatch(AtomicMove::ended)) {
            Slots batch = left.first(SLOTS_AT_ONCE);
            boolean targetIsIdle = jobs(target).stream().allMatch(AtomicMove::ended);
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
                    dialect == Dialect.VALKEY
                            ? List.of("CLUSTER", "MIGRATESLOTS", "SLOTSRANGE")
                            : List.of("CLUSTER", "MIGRATION", "IMPORT"));
            batch.bounds().forEach(slot -> command.add(Integer.toString(slot)));
            command.addAll(dialect == Dialect.VALKEY ? List.of("NODE", targetId) : List.of());
            driver().command(command.toArray(String[]::new));
        }
        List<Map<String, String>> after;
        while (!(after = jobs(driver())).stream().allMatch(AtomicMove::ended)) {
            clock.sleep(LOOK_EVERY);
        }
        for (Map<String, String> job : after) {
            if (FAILED.contains(job.getOrDefault("state", "")) && !before.contains(job)) {
                throw new IOException("an atomic slot migration failed: " + job.get(dialect.errorField));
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
        return dialect == Dialect.VALKEY
                ? Stream.of(count)
                : Stream.of(
                        List.of("CLUSTER", "SETSLOT", slot, "IMPORTING", sourceId),
                        count,
                        List.of("CLUSTER", "SETSLOT", slot, "STABLE"));
    }

    private RedisCommands driver() {
        return dialect == Dialect.VALKEY ? source : target;
    }

    private static boolean ended(Map<String, String> job) {
        String state = job.getOrDefault("state", "");
        return SUCCEEDED.contains(state) || FAILED.contains(state);
    }

    /** Each with its fields that are text. */
    private List<Map<String, String>> jobs(RedisCommands redis) throws IOException {
        List<Map<String, String>> jobs = new ArrayList<>();
        for (Object entry : (List<?>) requireNonNull(redis.command(dialect.status.split(" ", -1)))) {
            Map<String, String> job = new HashMap<>();
            Replies.pairs(entry).forEach((name, value) -> {
                if (value instanceof byte[] text) {
                    job.put(name, Replies.text(text));
                }
            });
            jobs.add(job);
        }
        return jobs;
    }
}
