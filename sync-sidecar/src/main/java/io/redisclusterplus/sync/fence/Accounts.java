package io.redisclusterplus.sync.fence;

import io.redisclusterplus.redis.Login;
import io.redisclusterplus.wire.RedisUser;
import java.util.List;

/** The Redis users that votes and the gate work with. */
public interface Accounts {
    Login loginOf(String user);

    /** Of every password that it may log in with. There are two while the token is rotated. */
    List<String> hashesOf(String user);

    /** The one that a master's sidecar lifts a fence as. */
    RedisUser sidecarUser();
}
