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

    /** Whether a script has run for longer than {@code busy-reply-threshold}. */
    public boolean isBusy() {
        return reply.startsWith("BUSY ");
    }

    /** Whether Redis is at {@code maxclients}. It says so in place of any answer, and hangs up. */
    public boolean isAtMaxClients() {
        return reply.startsWith("ERR max number of clients");
    }

    public boolean isAboutLogin() {
        return reply.startsWith("NOAUTH") || reply.startsWith("WRONGPASS") || reply.startsWith("NOPERM");
    }
}
