package io.redisclusterplus.sync.role;

import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.redis.RedisConnector;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Assignment;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A replica's sidecar's connection to the master's Redis, kept for as long as the master has that address. */
public final class MasterConnection implements AutoCloseable {
    private static final Duration TIMEOUT = Duration.ofSeconds(1);

    private final RedisConnector connector;
    private final GroupToken token;
    private @Nullable RedisCommands redis;
    private Duration timeout = TIMEOUT;

    public MasterConnection(RedisConnector connector, GroupToken token) {
        this.connector = connector;
        this.token = token;
    }

    /** The member's loop waits here, and must come round to see that the lag limit has passed. */
    public RedisCommands at(Address address, Assignment.Tuning tuning) {
        Duration wanted = Collections.min(List.of(
                tuning.timeout().scale(TIMEOUT),
                Duration.ofSeconds(tuning.maxLagSeconds()).dividedBy(2)));
        if (redis == null || !redis.address().equals(address) || !wanted.equals(timeout)) {
            timeout = wanted;
            close();
            redis = connector.commands(address, token::login, timeout);
        }
        return redis;
    }

    @Override
    public void close() {
        if (redis != null) {
            redis.close();
        }
    }
}
