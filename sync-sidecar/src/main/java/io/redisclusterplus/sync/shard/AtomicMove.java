package io.redisclusterplus.sync.shard;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.redis.Replies;
import io.redisclusterplus.time.MonotonicClock;
import io.redisclusterplus.wire.Slots;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Moves one batch of slots with the server's own atomic migration, during which clients are served by the source alone.
 */
record AtomicMove(MonotonicClock clock, Dialect dialect, RedisCommands driver) {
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
                return Optional.of(new AtomicMove(clock, dialect, dialect == Dialect.VALKEY ? source : target));
            }
        }
        return Optional.empty();
    }

    /** A migration that an earlier sidecar began is waited for instead. */
    void move(Slots left, String targetId) throws IOException {
        List<Map<String, String>> before = jobs();
        if (before.stream().allMatch(AtomicMove::ended)) {
            List<String> command = new ArrayList<>(
                    dialect == Dialect.VALKEY
                            ? List.of("CLUSTER", "MIGRATESLOTS", "SLOTSRANGE")
                            : List.of("CLUSTER", "MIGRATION", "IMPORT"));
            left.first(SLOTS_AT_ONCE).bounds().forEach(slot -> command.add(Integer.toString(slot)));
            command.addAll(dialect == Dialect.VALKEY ? List.of("NODE", targetId) : List.of());
            driver.command(command.toArray(String[]::new));
        }
        List<Map<String, String>> after;
        while (!(after = jobs()).stream().allMatch(AtomicMove::ended)) {
            clock.sleep(LOOK_EVERY);
        }
        for (Map<String, String> job : after) {
            if (FAILED.contains(job.getOrDefault("state", "")) && !before.contains(job)) {
                throw new IOException("an atomic slot migration failed: " + job.get(dialect.errorField));
            }
        }
    }

    private static boolean ended(Map<String, String> job) {
        String state = job.getOrDefault("state", "");
        return SUCCEEDED.contains(state) || FAILED.contains(state);
    }

    /** Each with its fields that are text. */
    private List<Map<String, String>> jobs() throws IOException {
        List<Map<String, String>> jobs = new ArrayList<>();
        for (Object entry : (List<?>) requireNonNull(driver.command(dialect.status.split(" ", -1)))) {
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
