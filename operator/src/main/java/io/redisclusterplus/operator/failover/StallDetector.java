package io.redisclusterplus.operator.failover;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;

/** Notices when this operator has stood still. Every member then looks silent, through no fault of its own. */
public final class StallDetector {
    private static final Duration TICK = Duration.ofMillis(200);
    private static final Duration STALLED = Duration.ofMillis(600);
    private static final Duration TIME_TO_HEAR_AGAIN = Duration.ofMillis(300);

    private volatile long tickedAt = System.nanoTime();
    private volatile long trustedFrom = tickedAt;

    /** It runs for as long as the process does. */
    public StallDetector() {
        Thread.ofVirtual().name("stall-detector").start(this::run);
    }

    private void run() {
        while (true) {
            LockSupport.parkNanos(TICK.toNanos());
            long now = System.nanoTime();
            if (now - tickedAt > STALLED.toNanos()) {
                trustedFrom = now + TIME_TO_HEAR_AGAIN.toNanos();
            }
            tickedAt = now;
        }
    }

    /** Just after a stall, gives the members time to be heard again. */
    void awaitRecovery() throws InterruptedException {
        long now = System.nanoTime();
        if (now - tickedAt > STALLED.toNanos() || now - trustedFrom < 0) {
            Thread.sleep(TIME_TO_HEAR_AGAIN);
        }
    }
}
