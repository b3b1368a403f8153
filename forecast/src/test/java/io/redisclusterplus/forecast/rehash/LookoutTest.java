package io.redisclusterplus.forecast.rehash;

import static io.redisclusterplus.forecast.Samples.EMPTY;
import static io.redisclusterplus.forecast.Samples.FORCED;
import static io.redisclusterplus.forecast.Samples.LIMIT;
import static io.redisclusterplus.forecast.Samples.S;
import static io.redisclusterplus.forecast.Samples.full;
import static io.redisclusterplus.forecast.Samples.sample;
import static io.redisclusterplus.forecast.Samples.table;
import static java.time.temporal.ChronoUnit.MINUTES;
import static java.time.temporal.ChronoUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.redisclusterplus.forecast.history.History;
import io.redisclusterplus.forecast.rehash.Doubling.Fate;
import io.redisclusterplus.wire.KeyspaceSample;
import io.redisclusterplus.wire.KeyspaceSample.Database;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.LongFunction;
import org.junit.jupiter.api.Test;

class LookoutTest {
    private static final Instant START = Instant.parse("2026-01-05T00:00:00Z");
    private static final int HOUR = 3600;

    private final Random random = new Random(2);
    private final History history = new History();
    private Lookout lookout = new Lookout(history, Runnable::run);
    private long second;

    /** Lets time pass with nobody asking. */
    private void until(long end, int step, LongFunction<KeyspaceSample> workload) {
        for (; second < end; second += step) {
            history.record(START.plusSeconds(second), workload.apply(second));
        }
    }

    private List<Outlook> watch(long end, int step, LongFunction<KeyspaceSample> workload) {
        List<Outlook> seen = new ArrayList<>();
        for (; second < end; second += step) {
            KeyspaceSample sample = workload.apply(second);
            history.record(START.plusSeconds(second), sample);
            seen.add(lookout.outlooks(sample, START.plusSeconds(second)).getFirst());
        }
        return seen;
    }

    private long noise() {
        return Math.round(500 * random.nextGaussian());
    }

    @Test
    void steadyGrowthIsDueADayAhead() {
        LongFunction<KeyspaceSample> steady = t -> full(FORCED - (100L * HOUR - t) + noise());
        until(70 * HOUR, 600, steady);
        assertThat(watch(71 * HOUR, 600, steady)).noneMatch(Outlook::due);

        Outlook outlook = watch(78 * HOUR, 600, steady).getLast();

        assertThat(outlook.due()).isTrue();
        assertThat(outlook.doubling().threshold()).isEqualTo(FORCED);
        assertThat(outlook.doubling().bytes()).isEqualTo(16 * S);
        assertThat(outlook.likeliest()).isCloseTo(START.plusSeconds(100 * HOUR), within(30, MINUTES));
        assertThat(outlook.earliest()).isBefore(outlook.likeliest());
    }

    @Test
    void aCountThatWobblesNearTheThresholdIsNoAlarm() {
        assertThat(watch(HOUR, 2, t -> full(FORCED - 20_000 + noise()))).noneMatch(Outlook::due);
    }

    @Test
    void aMorningsRiseIsNoAlarmOnceTheDayIsKnown() {
        LongFunction<KeyspaceSample> daily =
                t -> full(Math.round(1_400_000 + 250_000 * Math.sin(2 * Math.PI * t / (24 * HOUR))) + noise());
        until(92 * HOUR, 10, daily);

        assertThat(watch(103 * HOUR, 10, daily))
                .noneMatch(Outlook::due)
                .allMatch(it -> it.basis().contains("[24]"));
    }

    @Test
    void aLoadIsDueWithinSecondsWithNoModelAndNotForLongAfterItEnds() {
        lookout = new Lookout(history, neverRun -> {});
        LongFunction<KeyspaceSample> load = t -> full(S + 20_000 * Math.min(t, 10));

        Outlook outlook = watch(6, 1, load).getLast();

        assertThat(outlook.due()).isTrue();
        assertThat(outlook.likeliest()).isCloseTo(START.plusSeconds(32), within(1, SECONDS));
        assertThat(watch(70, 1, load).getLast().due()).isFalse();
    }

    @Test
    void aBurstOfMemoryDoesNotCallTheAlarmOff() {
        assertThat(watch(60, 1, t -> full(S + 5000 * t)).getLast().due()).isTrue();

        assertThat(watch(62, 1, t -> sample(LIMIT + 5 * S, LIMIT, new Database(0, table(S + 5000 * t, S), EMPTY))))
                .allMatch(it -> it.due() && it.doubling().fate() == Fate.OUT_OF_REACH);
    }

    @Test
    void aFlushEndsTheAlarmAtOnce() {
        assertThat(watch(60, 1, t -> full(S + 5000 * t)).getLast().due()).isTrue();

        assertThat(watch(120, 1, t -> sample(S, LIMIT, new Database(0, table(10, S), EMPTY))))
                .noneMatch(Outlook::due);
    }

    @Test
    void growthIsNoAlarmWhenTheTableFitsOrMemoryFillsFirst() {
        LongFunction<Database> growing = t -> new Database(0, table(5000 * t + 500_000, S), EMPTY);

        List<Outlook> roomy =
                watch(50, 1, t -> sample(80 * growing.apply(t).keys().entries(), LIMIT, growing.apply(t)));
        assertThat(roomy).noneMatch(Outlook::due);
        assertThat(roomy.getLast().doubling().fate()).isEqualTo(Fate.FITS);
        assertThat(roomy.getLast().likeliest()).isCloseTo(START.plusSeconds(110), within(1, SECONDS));

        List<Outlook> tight =
                watch(100, 1, t -> sample(180 * growing.apply(t).keys().entries(), LIMIT, growing.apply(t)));
        assertThat(tight).noneMatch(Outlook::due);
        assertThat(tight.getLast().doubling().fate()).isEqualTo(Fate.OUT_OF_REACH);
    }

    @Test
    void theTableThatGrowsIsNamedThoughAnotherIsFuller() {
        Outlook outlook = watch(
                        60,
                        1,
                        t -> sample(
                                LIMIT,
                                LIMIT,
                                new Database(0, table(FORCED - 1000, S), EMPTY),
                                new Database(3, table(2 * S, 4 * S), table(S + 5000 * t, S))))
                .getLast();

        assertThat(outlook.due()).isTrue();
        assertThat(outlook.doubling().measure()).isEqualTo("db3.expiring");
    }
}
