package io.redisclusterplus.redis;

import io.redisclusterplus.wire.Address;
import java.io.IOException;

/** Redis answered a command with an error. */
public final class RedisErrorException extends IOException {
    private final String reply;

    public RedisErrorException(Address redis, String command, String reply) {
        super("Redis at " + redis + " refused " + command + ": " + reply);
        this.reply = reply;
    }

    public String reply() {
        return reply;
    }

    /** A script has run for longer than {@code busy-reply-threshold}. */
    public boolean isBusy() {
        return reply.startsWith("BUSY ");
    }

    /** Redis says this in place of any answer, and hangs up. */
    public boolean isAtMaxClients() {
        return reply.startsWith("ERR max number of clients");
    }

    public boolean isAboutLogin() {
        return reply.startsWith("NOAUTH") || reply.startsWith("WRONGPASS") || reply.startsWith("NOPERM");
    }
}
