package io.redisclusterplus.sync.member;

import io.redisclusterplus.sync.redis.Redis;
import io.redisclusterplus.sync.redis.RedisErrorException;
import io.redisclusterplus.wire.MemberReport.Health;
import java.io.IOException;
import java.time.Duration;
import java.util.OptionalLong;

/** Judges from its answers whether the local Redis is well, busy, frozen or dead. */
final class Pulse {
    private static final long PROMPT = Duration.ofMillis(600).toNanos();
    private static final long STEADY_AFTER = Duration.ofSeconds(1).toNanos();

    /** A script announces itself after five seconds. What is silent three times as long is taken for frozen. */
    private static final long HUNG_AFTER = Duration.ofSeconds(15).toNanos();

    private long aliveAt;
    private long troubleAt;
    private OptionalLong askedAt = OptionalLong.empty();
    private boolean failing;
    private boolean down;

    Pulse(long now) {
        aliveAt = now;
        troubleAt = now - STEADY_AFTER;
    }

    synchronized void asking(long now) {
        askedAt = OptionalLong.of(now);
    }

    synchronized void answered(long now) {
        if (failing || waitingTooLong(now)) {
            troubleAt = now;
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

    synchronized Health health(long now) {
        if (down) {
            return Health.DOWN;
        }
        if (failing || waitingTooLong(now)) {
            return now - aliveAt > HUNG_AFTER ? Health.HUNG : Health.BUSY;
        }
        return now - troubleAt < STEADY_AFTER ? Health.SHAKY : Health.STEADY;
    }

    private boolean waitingTooLong(long now) {
        return askedAt.isPresent() && now - askedAt.getAsLong() > PROMPT;
    }
}
