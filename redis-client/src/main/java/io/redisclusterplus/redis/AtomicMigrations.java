package io.redisclusterplus.redis;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What a server says of its own atomic slot migrations, which Valkey 9 and Redis 8.4 have. No slot shows as open. */
public enum AtomicMigrations {
    VALKEY("cluster|migrateslots", "CLUSTER GETSLOTMIGRATIONS", "message"),
    REDIS("cluster|migration", "CLUSTER MIGRATION STATUS ALL", "last_error");

    private static final Set<String> SUCCEEDED = Set.of("success", "completed");
    private static final Set<String> FAILED = Set.of("failed", "cancelled", "canceled");

    private final String command;
    private final String status;
    private final String errorField;

    AtomicMigrations(String command, String status, String errorField) {
        this.command = command;
        this.status = status;
        this.errorField = errorField;
    }

    /** One migration, by its fields that are text. */
    public record Job(Map<String, String> fields) {
        public boolean failed() {
            return FAILED.contains(fields.getOrDefault("state", ""));
        }

        public boolean ended() {
            return failed() || SUCCEEDED.contains(fields.getOrDefault("state", ""));
        }
    }

    public static boolean anyUnderWay(RedisCommands redis) throws IOException {
        for (AtomicMigrations dialect : values()) {
            if (dialect.spokenBy(redis) && !dialect.jobs(redis).stream().allMatch(Job::ended)) {
                return true;
            }
        }
        return false;
    }

    public boolean spokenBy(RedisCommands redis) throws IOException {
        return ((List<?>) requireNonNull(redis.command("COMMAND", "INFO", command))).getFirst() != null;
    }

    public List<Job> jobs(RedisCommands redis) throws IOException {
        List<Job> jobs = new ArrayList<>();
        for (Object entry : (List<?>) requireNonNull(redis.command(status.split(" ", -1)))) {
            Map<String, String> fields = new HashMap<>();
            Replies.pairs(entry).forEach((name, value) -> {
                if (value instanceof byte[] text) {
                    fields.put(name, Replies.text(text));
                }
            });
            jobs.add(new Job(fields));
        }
        return jobs;
    }

    public String errorOf(Job job) {
        return job.fields().getOrDefault(errorField, "");
    }
}
