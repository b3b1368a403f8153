package io.redisclusterplus.sync.agent;

import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.RawConnection;
import io.redisclusterplus.redis.RedisConnector;
import io.redisclusterplus.sync.task.LoopThread;
import io.redisclusterplus.sync.task.SidecarTimings;
import io.redisclusterplus.wire.Address;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Notices at once when the local Redis ends, by a connection on which nothing is ever sent. */
final class RedisWatch implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(RedisWatch.class);
    private static final Duration FOR_EVER = Duration.ofDays(3650);

    /** A process that is ending may close its port a moment after its connections. */
    private static final Duration FIRST_RETRY = Duration.ofMillis(10);

    private static final Duration LONGEST_RETRY = Duration.ofSeconds(2);

    private final Address redis;
    private final Supplier<Login> login;
    private final Runnable onHangUp;
    private final LoopThread thread = new LoopThread("watch");
    private Duration retry = FIRST_RETRY;

    /** {@code onHangUp} also runs whenever it cannot connect, so a member that is not watched is not idle. */
    RedisWatch(Address redis, Supplier<Login> login, Runnable onHangUp) {
        this.redis = redis;
        this.login = login;
        this.onHangUp = onHangUp;
    }

    void start() {
        thread.start(this::watch);
    }

    private Duration watch() {
        Login as = login.get();
        try (RawConnection connection = RedisConnector.SOCKETS.open("Redis", redis, as, SidecarTimings.REDIS_TIMEOUT)) {
            connection.ask("AUTH", as.user(), as.password());
            retry = FIRST_RETRY;
            connection.answersWithin(FOR_EVER);
        } catch (IOException e) {
            LOG.debug("Not watching Redis: {}", e.getMessage());
        }
        onHangUp.run();
        Duration pause = retry;
        retry = Collections.min(List.of(retry.multipliedBy(4), LONGEST_RETRY));
        return pause;
    }

    @Override
    public void close() {
        thread.close();
    }
}
