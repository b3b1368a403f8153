package io.redisclusterplus.redis;

import io.redisclusterplus.tls.Tls;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Connection;
import java.io.IOException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * How to log in to a Redis.
 *
 * @param user empty for the default user
 * @param password empty when none is needed
 * @param tls null when that Redis speaks none
 */
public record Login(String user, String password, @Nullable Tls tls) {
    public static final Login NONE = new Login("", "");

    /** A login that no master knows. A replica that has it cannot reconnect, and so takes no copy, by itself. */
    public static final Login NO_RECONNECT = new Login("waiting-for-its-sidecar", "none");

    public Login(String user, String password) {
        this(user, password, null);
    }

    /** A bare connection, not yet logged in. */
    public Connection connect(String what, Address redis, Duration timeout) throws IOException {
        return Connection.open(what, redis, tls, timeout);
    }

    /** Runs AUTH through {@code command}. A Redis that needs no password is not an error. */
    void perform(Sender command) throws IOException {
        if (password.isEmpty()) {
            return;
        }
        try {
            command.run(user.isEmpty() ? new String[] {"AUTH", password} : new String[] {"AUTH", user, password});
        } catch (RedisErrorException e) {
            if (!e.reply().contains("without any password configured")) {
                throw e;
            }
        }
    }

    interface Sender {
        void run(String... words) throws IOException;
    }

    @Override
    public String toString() {
        return "login of '" + user + "'";
    }
}
