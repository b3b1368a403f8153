package io.redisclusterplus.sync.fence;

import io.redisclusterplus.sync.task.SidecarTimings;
import io.redisclusterplus.time.MonotonicClock;
import io.redisclusterplus.wire.FailoverTimeout;
import java.util.OptionalLong;

/**
 * Says when a master has held its clients' writes for long enough. Time counts only while Redis answers, since nobody
 * can vote or elect during a slow command.
 */
final class HoldTimer {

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
        return aloneNanos > timeout.scale(SidecarTimings.HOLD_WHEN_CUT_OFF).toNanos()
                || heldNanos > timeout.scale(SidecarTimings.HOLD_AT_MOST).toNanos();
    }

    /** For each turn in which a deposed master waits for its successor. */
    boolean operatorIsGone(OptionalLong operatorSeenAt, FailoverTimeout timeout) {
        step(false, operatorSeenAt);
        return aloneNanos > timeout.scale(SidecarTimings.HOLD_WITHOUT_OPERATOR).toNanos()
                || heldNanos > timeout.scale(SidecarTimings.HOLD_AT_MOST).toNanos();
    }

    private void step(boolean anyVote, OptionalLong operatorSeenAt) {
        long now = clock.nanoTime();
        long step = Math.min(now - lastAt.orElse(now), SidecarTimings.HOLD_PER_TURN.toNanos());
        heldNanos += step;
        aloneNanos = anyVote || !operatorSeenAt.equals(lastOperator) ? 0 : aloneNanos + step;
        lastAt = OptionalLong.of(now);
        lastOperator = operatorSeenAt;
    }
}
