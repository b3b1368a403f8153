package io.redisclusterplus.sync.redis;

import java.io.IOException;

/**
 * How to log in to a Redis.
 *
 * @param user empty for the default user
 * @param password empty when none is needed
 */
public record Login(String user, String password) {
    public static final Login NONE = new Login("", "");

    /** Runs AUTH through {@code command}. A Redis that needs no password is not an error. */
    void perform(Command command) throws IOException {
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

    interface Command {
        void run(String... words) throws IOException;
    }

    @Override
    public String toString() {
        return "login of '" + user + "'";
    }
}
