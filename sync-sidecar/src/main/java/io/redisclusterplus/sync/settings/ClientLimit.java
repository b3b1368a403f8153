package io.redisclusterplus.sync.settings;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.time.MonotonicClock;
import io.redisclusterplus.wire.Assignment;
import java.time.Duration;
import java.util.OptionalLong;

/**
 * Lets members in to a Redis that is at {@code maxclients}. Their standing connections need nothing, but a joiner, a
 * new voter or a restarted sidecar needs new ones, and Redis keeps no places for anybody. So while the operator asks
 * for room, the limit is raised in steps, and afterwards it is set back. Applications may take some of those places.
 */
public final class ClientLimit {
    static final String SETTING = "maxclients";
    private static final long REDIS_DEFAULT = 10_000;
    private static final long STEP = 256;

    /** Idle clients take about 20 kB each. */
    private static final long MOST_ABOVE = 1024;

    private static final Duration REMEMBER_REFUSAL = Duration.ofSeconds(5);

    private final MonotonicClock clock;
    private OptionalLong rejected = OptionalLong.empty();
    private volatile Deadline reachedUntil;
    private volatile long limit;

    public ClientLimit(MonotonicClock clock) {
        this.clock = clock;
        reachedUntil = clock.in(Duration.ZERO);
    }

    /** The limit that makes room in that Redis, if it needs any and may have more. */
    public static OptionalLong raised(Info redis, Assignment assignment) {
        long present = redis.number(SETTING);
        long raised = Math.min(redis.connections() + STEP, configured(assignment) + MOST_ABOVE);
        // Connections come and go, so a Redis that turns them away is not at its limit at every look.
        boolean full = present > 0 && redis.connections() >= present - Math.min(STEP, present) / 8;
        return assignment.makeRoom() && full && raised > present ? OptionalLong.of(raised) : OptionalLong.empty();
    }

    static String wanted(Info own, Assignment assignment) {
        long limit = raised(own, assignment).orElse(own.number(SETTING));
        long above = limit - configured(assignment);
        return assignment.makeRoom() && above > 0 && above <= MOST_ABOVE
                ? Long.toString(limit)
                : assignment.tuning().settings().getOrDefault(SETTING, Long.toString(REDIS_DEFAULT));
    }

    private static long configured(Assignment assignment) {
        String value = assignment.tuning().settings().getOrDefault(SETTING, "");
        return value.matches("\\d{1,9}") ? Long.parseLong(value) : REDIS_DEFAULT;
    }

    /** Notes, on each turn, whether Redis has turned clients away. */
    public void observe(Info own, Assignment assignment) {
        limit = assignment.makeRoom() ? Math.min(own.number(SETTING), configured(assignment)) : own.number(SETTING);
        long count = own.number("rejected_connections");
        if (count > rejected.orElse(count) || (limit > 0 && own.connections() >= limit)) {
            reachedUntil = clock.in(REMEMBER_REFUSAL);
        }
        rejected = OptionalLong.of(count);
    }

    /** Whether new clients are turned away, or would be but for the room that is being made. For any thread. */
    public boolean reached() {
        return !reachedUntil.passed();
    }

    /** The {@code maxclients} without the room that is being made, or 0 before the first look. For any thread. */
    public long limit() {
        return limit;
    }
}
