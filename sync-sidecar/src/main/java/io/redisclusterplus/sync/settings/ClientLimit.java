package io.redisclusterplus.sync.settings;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.time.MonotonicClock;
import io.redisclusterplus.wire.Assignment;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * Lets members in to a Redis that is at {@code maxclients}. Their standing connections need nothing, but a joiner, a
 * new voter or a restarted sidecar needs new ones, and Redis keeps no places for anybody. So while the operator asks
 * for room, the limit is raised in steps, and afterwards it is set back. Applications may take some of those places.
 */
public final class ClientLimit {
    private static final String SETTING = "maxclients";
    private static final long REDIS_DEFAULT = 10_000;
    private static final long STEP = 256;

    /** Idle clients take about 20 kB each. */
    private static final long MOST_ABOVE = 1024;

    private static final Duration REMEMBER_REFUSAL = Duration.ofSeconds(5);
    private static final Duration SET_BACK_WITHIN = Duration.ofMinutes(1);

    private final MonotonicClock clock;
    private OptionalLong rejected = OptionalLong.empty();
    private volatile Deadline reachedUntil;
    private volatile long limit;

    /** A replica's sidecar may raise it a little after this one has been told to stop. */
    private Deadline mayBeRaisedUntil;

    public ClientLimit(MonotonicClock clock) {
        this.clock = clock;
        reachedUntil = clock.in(Duration.ZERO);
        mayBeRaisedUntil = reachedUntil;
    }

    /** The command that makes room in that Redis, if it needs any and may have more. */
    public static Optional<String[]> raise(Info redis, Assignment assignment) {
        long present = redis.number(SETTING);
        long raised = Math.min(redis.connections() + STEP, configured(assignment) + MOST_ABOVE);
        // Connections come and go, so a Redis that turns them away is not at its limit at every look.
        boolean full = present > 0 && redis.connections() >= present - Math.min(STEP, present) / 8;
        return assignment.makeRoom() && full && raised > present ? Optional.of(set(raised)) : Optional.empty();
    }

    private static String[] set(long limit) {
        return new String[] {"CONFIG", "SET", SETTING, Long.toString(limit)};
    }

    private static long configured(Assignment assignment) {
        String value = assignment.tuning().settings().getOrDefault(SETTING, "");
        return value.matches("\\d{1,9}") ? Long.parseLong(value) : REDIS_DEFAULT;
    }

    /** For each turn, with the local Redis. */
    public void keep(RedisCommands redis, Info own, Assignment assignment) throws IOException {
        limit = own.number(SETTING);
        long count = own.number("rejected_connections");
        if (count > rejected.orElse(count)) {
            reachedUntil = clock.in(REMEMBER_REFUSAL);
        }
        rejected = OptionalLong.of(count);
        Optional<String[]> raise = raise(own, assignment);
        long configured = configured(assignment);
        if (assignment.makeRoom()) {
            mayBeRaisedUntil = clock.in(SET_BACK_WITHIN);
            limit = Math.min(limit, configured);
        } else if (!mayBeRaisedUntil.passed() && limit > configured && limit <= configured + MOST_ABOVE) {
            redis.command(set(configured));
        }
        if (limit > 0 && own.connections() >= limit) {
            reachedUntil = clock.in(REMEMBER_REFUSAL);
        }
        if (raise.isPresent()) {
            redis.command(raise.get());
        }
    }

    /** Whether new clients are turned away, or would be but for the room that is being made. For any thread. */
    public boolean reached() {
        return !reachedUntil.passed();
    }

    /** 0 before the first look. For any thread. */
    public long limit() {
        return limit;
    }
}
