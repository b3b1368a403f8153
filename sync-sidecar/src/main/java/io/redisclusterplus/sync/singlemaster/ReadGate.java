package io.redisclusterplus.sync.singlemaster;

import io.redisclusterplus.redis.ClientConnections;
import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.time.MonotonicClock;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Makes "not ready" true for clients too, not only for Services.
 *
 * <p>A ready member keeps answering while its link to the master is down. When it stops being ready, Kubernetes gets a
 * few seconds to send new connections elsewhere. Then the gate closes: the remaining clients are disconnected, and
 * Redis answers {@code MASTERDOWN} for as long as it has no master. Redis boots with the gate closed.
 */
final class ReadGate {
    private static final Duration DRAIN = Duration.ofSeconds(4);
    private static final String SETTING = "replica-serve-stale-data";

    private final MonotonicClock clock;
    private final RedisCommands redis;
    private @Nullable Boolean open;
    private Deadline drained;

    ReadGate(MonotonicClock clock, RedisCommands redis) {
        this.clock = clock;
        drained = clock.in(Duration.ZERO);

        this.redis = redis;
    }

    /** A new Redis process has no clients to wait for. */
    void reset() {
        open = false;
    }

    /** Whether no client can be reading, so that the data may be replaced. */
    boolean closed() {
        return Boolean.FALSE.equals(open);
    }

    void update(boolean ready) throws IOException {
        if (open == null) {
            // This sidecar restarted beside a Redis that may be serving.
            open = redis.setting(SETTING).equals(Optional.of("yes"));
            drained = clock.in(DRAIN);
        }
        if (ready) {
            drained = clock.in(DRAIN);
            if (!open) {
                redis.set(SETTING, "yes");
                open = true;
            }
        } else if (open && drained.passed()) {
            redis.set(SETTING, "no");
            ClientConnections.closeAll(redis);
            open = false;
        }
    }
}
