package io.redisclusterplus.sync.member;

import io.redisclusterplus.sync.redis.Redis;
import io.redisclusterplus.wire.Address;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** A replica's sidecar's connection to the master's Redis, kept for as long as the master has that address. */
final class MasterConnection implements AutoCloseable {
    private static final Duration TIMEOUT = Duration.ofSeconds(1);

    private final GroupToken token;
    private @Nullable Redis redis;

    MasterConnection(GroupToken token) {
        this.token = token;
    }

    Redis at(Address address) {
        if (redis == null || !redis.address().equals(address)) {
            close();
            redis = new Redis(address, token::login, TIMEOUT);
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
