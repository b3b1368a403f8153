package io.redisclusterplus.redis;

import io.redisclusterplus.wire.Address;
import java.io.IOException;
import java.time.Duration;
import java.util.function.Supplier;

/** The way to every Redis. Logic takes one and opens no socket itself, so that a simulation can stand behind it. */
public interface RedisConnector {
    RedisConnector SOCKETS = new RedisConnector() {
        @Override
        public RedisCommands commands(Address address, Supplier<Login> login, Duration timeout) {
            return new Redis(address, login, timeout);
        }

        @Override
        public RawConnection open(String what, Address address, Login login, Duration timeout) throws IOException {
            return new RespLines(login.connect(what, address, timeout), address);
        }
    };

    /** A client that connects and logs in when it is first used, and again after a failure. */
    RedisCommands commands(Address address, Supplier<Login> login, Duration timeout);

    /** Connects now, and does not log in. {@code what} names that Redis in errors. */
    RawConnection open(String what, Address address, Login login, Duration timeout) throws IOException;
}
