package io.redisclusterplus.time;

import java.io.InterruptedIOException;
import java.time.Duration;

/** Time that never goes back. Logic takes one, so that a simulation can run it in time of its own. */
public interface MonotonicClock {
    MonotonicClock SYSTEM = new MonotonicClock() {
        @Override
        public long nanoTime() {
            return System.nanoTime();
        }

        @Override
        public void sleep(Duration time) throws InterruptedIOException {
            Waits.sleep(time);
        }
    };

    long nanoTime();

    void sleep(Duration time) throws InterruptedIOException;

    default Deadline in(Duration time) {
        return new Deadline(this, nanoTime() + time.toNanos());
    }
}
