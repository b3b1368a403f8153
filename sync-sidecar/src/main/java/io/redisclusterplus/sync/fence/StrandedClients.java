package io.redisclusterplus.sync.fence;

import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.redis.ClientConnections;
import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.redis.Replies;
import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.time.MonotonicClock;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Closes the clients that take a former master for the present one, as does any that reconnected before its Service had
 * moved. Most would otherwise get {@code READONLY} for ever.
 *
 * <p>It goes by each command's count of rejected calls. Redis turns {@code errorstats} off once scripts have made up
 * 128 kinds of error.
 */
public final class StrandedClients {
    /**
     * For this long after it led, any client may be stranded. After that, most have come through the Service for reads,
     * and are left.
     */
    private static final Duration RECENTLY = Duration.ofSeconds(30);

    private static final Duration LOOK_FOR_PUBLISHERS_EVERY = Duration.ofSeconds(1);
    private static final String STATISTIC = "cmdstat_";

    /** A write within these is counted under its own name, which is then not the client's last command. */
    private static final Set<String> CONTAINERS = Set.of("eval", "evalsha", "fcall", "exec");

    private final MonotonicClock clock;
    private final RedisCommands redis;
    private Set<String> writeCommands = Set.of();
    private @Nullable Map<String, Long> rejected;
    private long errors = -1;
    private Deadline recent;
    private Deadline nextLookForPublishers;

    public StrandedClients(MonotonicClock clock, RedisCommands redis) {
        this.clock = clock;
        this.redis = redis;
        recent = clock.in(Duration.ZERO);
        nextLookForPublishers = recent;
    }

    /** All that a new Redis process has rejected counts. */
    public void reset() {
        rejected = Map.of();
        errors = 0;
        stillInService();
    }

    /** What a master rejects, it rejects for other reasons. */
    public void leading() {
        rejected = null;
        errors = -1;
        stillInService();
    }

    /** The master's Service has had no other member to move to. */
    public void stillInService() {
        recent = clock.in(RECENTLY);
    }

    /** For each turn of a former master. */
    public void close(Info own) throws IOException {
        long total = own.number("total_error_replies");
        if (total != errors) {
            closeThoseRefused();
            errors = total;
        }
        if (!recent.passed() && nextLookForPublishers.passed()) {
            // A replica takes their messages without an error, and passes them on to no other member.
            ClientConnections.closeWhoseLastCommandIs(Set.of("publish", "spublish"), redis);
            nextLookForPublishers = clock.in(LOOK_FOR_PUBLISHERS_EVERY);
        }
    }

    private void closeThoseRefused() throws IOException {
        Map<String, Long> now = rejectedWrites();
        Map<String, Long> before = requireNonNullElse(rejected, now);
        Set<String> refused = now.keySet().stream()
                .filter(command -> !Objects.equals(now.get(command), before.get(command)))
                .collect(Collectors.toCollection(HashSet::new));
        if (!refused.isEmpty() && recent.passed()) {
            refused.addAll(CONTAINERS);
            ClientConnections.closeWhoseLastCommandIs(refused, redis);
        } else if (!refused.isEmpty()) {
            ClientConnections.closeAllButProxies(redis);
        }
        rejected = now;
    }

    private Map<String, Long> rejectedWrites() throws IOException {
        if (writeCommands.isEmpty()) {
            writeCommands = Set.copyOf(Replies.texts(redis.command("ACL", "CAT", "write")));
        }
        Info statistics = redis.info("commandstats");
        Map<String, Long> counts = new HashMap<>();
        for (String field : statistics.fields().keySet()) {
            String command = field.replace(STATISTIC, "");
            long count = statistics.parts(field).number("rejected_calls");
            // A module's commands need be in no category.
            if (count > 0
                    && (writeCommands.contains(command) || CONTAINERS.contains(command) || command.contains("."))) {
                counts.put(command, count);
            }
        }
        return counts;
    }
}
