package io.redisclusterplus.redis;

import io.redisclusterplus.text.Text;
import io.redisclusterplus.wire.Address;
import java.io.IOException;

/** A command got no answer: nothing listens, the connection broke, or the time ran out. */
public final class RedisUnreachableException extends IOException {
    public RedisUnreachableException(Address redis, Throwable cause) {
        super("cannot reach Redis at " + redis + ": " + Text.reason(cause), cause);
    }
}
