package io.redisclusterplus.proxy.backend;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.proxy.topology.Ticks;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class AnswerTimesTest {
    private static AnswerTimes after(int answers, IntToLongFunction micros) {
        AnswerTimes times = new AnswerTimes();
        IntStream.range(0, answers).forEach(i -> times.add(1000 * micros.applyAsLong(i), true));
        return times;
    }

    @Test
    void aMemberThatIsFarAwayOrPausedOnceIsAskedWithoutDelay() {
        assertThat(after(500, i -> 2000).gap()).isZero();
        assertThat(after(500, i -> i == 100 ? 5_000_000 : 100).gap()).isZero();
    }

    @Test
    void soIsASlowOneForWhichFewReadsWait() {
        AnswerTimes times = after(1, i -> 100);
        IntStream.range(0, 100).forEach(i -> times.add(50 * Ticks.MILLISECOND, false));

        assertThat(times.isStrained()).isFalse();
    }

    @Test
    void aThrottledOneIsAskedLessOftenButNeverMuchLess() {
        assertThat(after(500, i -> i % 30 == 0 ? 90_000 : 100).gap()).isEqualTo(4 * Ticks.MILLISECOND);
    }
}
