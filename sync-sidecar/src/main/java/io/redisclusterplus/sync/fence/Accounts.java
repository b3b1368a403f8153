package io.redisclusterplus.sync.fence;

import io.redisclusterplus.redis.Login;
import io.redisclusterplus.wire.RedisUser;
import java.util.List;

/** The Redis users that votes and the gate work with. */
public interface Accounts {
    Login loginOf(String user);

    /** The hash of each password that the user may log in with. There are two while the token is rotated. */
    List<String> hashesOf(String user);

    /** The user as which a master's sidecar lifts a fence. */
    RedisUser sidecarUser();
}
