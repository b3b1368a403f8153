package io.redisclusterplus.sync.singlemaster;

import io.redisclusterplus.redis.ClientConnections;
import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.redis.SettingsWriter;
import io.redisclusterplus.sync.settings.LiveSettings;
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

    private final MonotonicClock clock;
    private final RedisCommands redis;
    private final LiveSettings settings;
    private @Nullable Boolean open;
    private Deadline drained;

    ReadGate(MonotonicClock clock, RedisCommands redis, LiveSettings settings) {
        this.clock = clock;
        this.redis = redis;
        this.settings = settings;
        drained = clock.in(Duration.ZERO);
    }

    /** A new Redis process has no clients to wait for. */
    void reset() {
        open = false;
    }

    /** While the gate is closed, no client can be reading, and the data may be replaced. */
    boolean isOpen() throws IOException {
        if (open == null) {
            // This sidecar restarted beside a Redis that may be serving.
            open = redis.setting(SettingsWriter.SERVES_STALE).equals(Optional.of("yes"));
            drained = clock.in(DRAIN);
        }
        return open;
    }

    void update(boolean ready) throws IOException {
        if (ready) {
            drained = clock.in(DRAIN);
        }
        if (ready != isOpen() && (ready || drained.passed())) {
            settings.serveReads(ready, redis);
            if (!ready) {
                ClientConnections.closeAll(redis);
            }
            open = ready;
        }
    }
}
