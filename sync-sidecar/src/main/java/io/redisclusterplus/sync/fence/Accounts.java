package io.redisclusterplus.sync.fence;

import io.redisclusterplus.redis.Login;
import io.redisclusterplus.wire.RedisUser;

/** The Redis users that votes and the gate work with. */
public interface Accounts {
    Login loginOf(String user);

    /** The one that a master's sidecar lifts a fence as. */
    RedisUser sidecarUser();
}
