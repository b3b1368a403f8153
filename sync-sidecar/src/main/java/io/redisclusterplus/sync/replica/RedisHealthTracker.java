package io.redisclusterplus.sync.replica;

import io.redisclusterplus.redis.Redis;
import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.redis.RedisErrorException;
import io.redisclusterplus.time.MonotonicClock;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.MemberReport.Health;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Passes commands on to the local Redis, and judges from its answers whether it is well, busy, frozen or dead. */
public final class RedisHealthTracker implements RedisCommands {
    private static final Duration PROMPT = Duration.ofMillis(600);
    private static final Duration STEADY_AFTER = Duration.ofSeconds(1);

    /** A script announces itself after five seconds. What is silent three times as long is taken for frozen. */
    private static final Duration HUNG_AFTER = Duration.ofSeconds(15);

    private final MonotonicClock clock;
    private final RedisCommands redis;
    private final Supplier<FailoverTimeout> timeout;
    private long aliveAt;
    private OptionalLong troubleAt = OptionalLong.empty();

    /** When the first command was sent of those that it has not run since. */
    private OptionalLong waitingSince = OptionalLong.empty();

    private @Nullable IOException failure;

    RedisHealthTracker(MonotonicClock clock, RedisCommands redis, Supplier<FailoverTimeout> timeout) {
        this.clock = clock;
        this.redis = redis;
        this.timeout = timeout;
        aliveAt = clock.nanoTime();
    }

    @Override
    public @Nullable Object command(String... words) throws IOException {
        return track(() -> Optional.ofNullable(redis.command(words))).orElse(null);
    }

    @Override
    public List<Object> pipelineWithErrors(List<List<Object>> commands) throws IOException {
        return commands.isEmpty() ? List.of() : track(() -> redis.pipelineWithErrors(commands));
    }

    private <T> T track(Exchange<T> exchange) throws IOException {
        asking();
        try {
            T reply = exchange.run();
            answered();
            return reply;
        } catch (IOException e) {
            if (Redis.takesNoCommands(e)) {
                failed(e);
            } else {
                answered();
            }
            throw e;
        }
    }

    private synchronized void asking() {
        waitingSince = OptionalLong.of(waitingSince.orElse(clock.nanoTime()));
    }

    private synchronized void answered() {
        if (inTrouble()) {
            troubleAt = OptionalLong.of(clock.nanoTime());
        }
        waitingSince = OptionalLong.empty();
        aliveAt = clock.nanoTime();
        failure = null;
    }

    /** Also for a turn that something else has ended, since what was last seen of Redis is then out of date. */
    public synchronized void failed(IOException cause) {
        failure = cause;
        if (Redis.nothingListens(cause)) {
            waitingSince = OptionalLong.empty();
        }
        if (Redis.nothingListens(cause) || cause instanceof RedisErrorException) {
            aliveAt = clock.nanoTime();
        }
    }

    public synchronized Health health() {
        if (failure != null && Redis.nothingListens(failure)) {
            return Health.DOWN;
        }
        if (inTrouble()) {
            return olderThan(aliveAt, HUNG_AFTER) ? Health.HUNG : Health.BUSY;
        }
        return troubleAt.isEmpty() || olderThan(troubleAt.getAsLong(), STEADY_AFTER) ? Health.STEADY : Health.SHAKY;
    }

    /** For how long Redis has been silent, or has refused every command. */
    public synchronized Duration stalledFor() {
        long now = clock.nanoTime();
        return Duration.ofNanos(now - waitingSince.orElse(now));
    }

    /** Whether the last command was refused for that reason. */
    public synchronized boolean refuses(Predicate<RedisErrorException> reason) {
        return failure instanceof RedisErrorException refusal && reason.test(refusal);
    }

    private boolean inTrouble() {
        return failure != null || (waitingSince.isPresent() && olderThan(waitingSince.getAsLong(), PROMPT));
    }

    private boolean olderThan(long time, Duration atOneSecond) {
        return clock.nanoTime() - time > timeout.get().scale(atOneSecond).toNanos();
    }

    @Override
    public Address address() {
        return redis.address();
    }

    @Override
    public boolean speaksTls() {
        return redis.speaksTls();
    }

    @Override
    public void close() {
        redis.close();
    }
}
