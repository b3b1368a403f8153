package io.redisclusterplus.sync.fence;

import io.redisclusterplus.time.MonotonicClock;
import io.redisclusterplus.wire.FailoverTimeout;
import java.time.Duration;
import java.util.OptionalLong;

/**
 * Says when a master has held its clients' writes for long enough. Time counts only while Redis answers, since nobody
 * can vote or elect during a slow command.
 */
final class HoldTimer {
    /** A master that hears from nobody for this long is cut off, and its successor is taking writes. */
    private static final Duration WHEN_CUT_OFF = Duration.ofSeconds(3);

    /** Long enough for an operator pod to restart. */
    private static final Duration WITHOUT_AN_OPERATOR = Duration.ofSeconds(5);

    /** It may be cut off together with the voter or the operator that it still hears. */
    private static final Duration AT_MOST = Duration.ofSeconds(30);

    private static final Duration LONGEST_STEP = Duration.ofMillis(300);

    private final MonotonicClock clock;
    private OptionalLong lastAt = OptionalLong.empty();
    private OptionalLong lastOperator = OptionalLong.empty();
    private long heldNanos;
    private long aloneNanos;

    HoldTimer(MonotonicClock clock) {
        this.clock = clock;
    }

    void restart() {
        lastAt = OptionalLong.empty();
        heldNanos = 0;
        aloneNanos = 0;
    }

    /** For each turn in which a master lacks a vote. */
    boolean ranOut(boolean anyVote, OptionalLong operatorSeenAt, FailoverTimeout timeout) {
        step(anyVote, operatorSeenAt);
        return aloneNanos > timeout.scale(WHEN_CUT_OFF).toNanos()
                || heldNanos > timeout.scale(AT_MOST).toNanos();
    }

    /** For each turn in which a deposed master waits for its successor. */
    boolean operatorIsGone(OptionalLong operatorSeenAt, FailoverTimeout timeout) {
        step(false, operatorSeenAt);
        return aloneNanos > timeout.scale(WITHOUT_AN_OPERATOR).toNanos()
                || heldNanos > timeout.scale(AT_MOST).toNanos();
    }

    private void step(boolean anyVote, OptionalLong operatorSeenAt) {
        long now = clock.nanoTime();
        long step = Math.min(now - lastAt.orElse(now), LONGEST_STEP.toNanos());
        heldNanos += step;
        aloneNanos = anyVote || !operatorSeenAt.equals(lastOperator) ? 0 : aloneNanos + step;
        lastAt = OptionalLong.of(now);
        lastOperator = operatorSeenAt;
    }
}
