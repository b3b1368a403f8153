package io.redisclusterplus.sync.agent;

import io.redisclusterplus.redis.Redis;
import io.redisclusterplus.redis.RedisErrorException;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.MemberReport.Health;
import java.io.IOException;
import java.time.Duration;
import java.util.OptionalLong;

/** Judges from its answers whether the local Redis is well, busy, frozen or dead. */
final class RedisHealthTracker {
    private static final Duration PROMPT = Duration.ofMillis(600);
    private static final Duration STEADY_AFTER = Duration.ofSeconds(1);

    /** A script announces itself after five seconds. What is silent three times as long is taken for frozen. */
    private static final Duration HUNG_AFTER = Duration.ofSeconds(15);

    private long aliveAt;
    private OptionalLong troubleAt = OptionalLong.empty();
    private OptionalLong askedAt = OptionalLong.empty();
    private boolean failing;
    private boolean down;

    RedisHealthTracker(long now) {
        aliveAt = now;
    }

    synchronized void asking(long now) {
        askedAt = OptionalLong.of(now);
    }

    synchronized void answered(long now, FailoverTimeout timeout) {
        if (failing || waitingTooLong(now, timeout)) {
            troubleAt = OptionalLong.of(now);
        }
        askedAt = OptionalLong.empty();
        aliveAt = now;
        failing = false;
        down = false;
    }

    synchronized void failed(IOException failure, long now) {
        failing = true;
        down = Redis.nothingListens(failure);
        if (down || failure instanceof RedisErrorException) {
            aliveAt = now;
        }
    }

    synchronized Health health(long now, FailoverTimeout timeout) {
        if (down) {
            return Health.DOWN;
        }
        if (failing || waitingTooLong(now, timeout)) {
            return now - aliveAt > timeout.scale(HUNG_AFTER).toNanos() ? Health.HUNG : Health.BUSY;
        }
        return troubleAt.isPresent()
                        && now - troubleAt.getAsLong()
                                < timeout.scale(STEADY_AFTER).toNanos()
                ? Health.SHAKY
                : Health.STEADY;
    }

    private boolean waitingTooLong(long now, FailoverTimeout timeout) {
        return askedAt.isPresent()
                && now - askedAt.getAsLong() > timeout.scale(PROMPT).toNanos();
    }
}
