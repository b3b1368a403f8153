package io.redisclusterplus.sync.agent;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.time.MonotonicClock;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class PreStopHookTest {
    /** Its first sleep lasts ten seconds longer than was asked. */
    private static final class FreezingClock implements MonotonicClock {
        private long now;

        @Override
        public long nanoTime() {
            return now;
        }

        @Override
        public void sleep(Duration time) {
            now += time.plusSeconds(now == 0 ? 10 : 0).toNanos();
        }
    }

    @Test
    void aMasterThatWakesFromAFreezeGetsTheTimeToHearFromTheOperator() throws IOException {
        MonotonicClock clock = new FreezingClock();
        AtomicInteger looks = new AtomicInteger();

        PreStopHook.awaitUnneeded(
                clock, () -> looks.incrementAndGet() == 20, Duration.ofSeconds(3), clock.in(Duration.ofMinutes(5)));

        assertThat(looks).as("three seconds of them, after it was last needed").hasValue(20 + 30);
    }
}
