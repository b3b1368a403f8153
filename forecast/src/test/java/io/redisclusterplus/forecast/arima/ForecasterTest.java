package io.redisclusterplus.forecast.arima;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.Optional;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ForecasterTest {
    private final Random random = new Random(1);

    private static double[] series(int length, IntToDoubleFunction value) {
        return IntStream.range(0, length).mapToDouble(value).toArray();
    }

    private static Optional<Forecast> forecast(double[] history) {
        return Forecaster.forecast(history, 48, 24, 168);
    }

    private double[] growth(int length) {
        return series(length, t -> 100_000 + 1000 * t + 200 * random.nextGaussian());
    }

    @Test
    void aShortHistoryHasNoForecast() {
        assertThat(forecast(new double[0])).isEmpty();
        assertThat(forecast(growth(11))).isEmpty();
        assertThat(forecast(series(50, t -> Double.NaN))).isEmpty();
        assertThat(forecast(growth(12)).orElseThrow().steps()).isEqualTo(24);
    }

    @Test
    void aFlatHistoryStaysFlatAndSoDoesALoadThatHasEnded() {
        for (double[] history : new double[][] {series(100, t -> 5000), series(100, t -> Math.min(5000, 60 * t))}) {
            Forecast forecast = forecast(history).orElseThrow();

            assertThat(forecast.mean(48)).isEqualTo(5000);
            assertThat(forecast.margin(48)).isZero();
        }
    }

    @Test
    void anExactLineIsContinued() {
        Forecast forecast = forecast(series(100, t -> 7 + 1234.5 * t)).orElseThrow();

        assertThat(forecast.model()).isEqualTo("ARIMA(0,1,0) with drift");
        assertThat(forecast.mean(48)).isCloseTo(7 + 1234.5 * 147, within(0.01));
    }

    @Test
    void shortGapsAreBridgedAndALongOneStartsAfresh() {
        double[] history = growth(100);
        Arrays.fill(history, 20, 25, Double.NaN);
        Arrays.fill(history, 90, 93, Double.NaN);
        assertThat(forecast(history).orElseThrow().mean(20)).isCloseTo(219_000, withinPercentage(1));

        Arrays.fill(history, 60, 93, Double.NaN);
        assertThat(forecast(history)).isEmpty();
    }

    @Test
    void onlyWhatCameAfterAFlushCounts() {
        double[] before = growth(100);

        assertThat(forecast(series(105, t -> t < 100 ? before[t] : 0))).isEmpty();
        assertThat(forecast(series(130, t -> t < 100 ? before[t] : 10 * (t - 100)))
                        .orElseThrow()
                        .mean(11))
                .isCloseTo(400, within(1.0));
    }

    @Test
    void aNightlyFlushIsASeasonAndNotEndlessGrowth() {
        Forecast forecast = forecast(series(24 * 5 + 20, t -> 1000 * (t % 24) + 500 + 20 * random.nextGaussian()))
                .orElseThrow();

        assertThat(forecast.seasonal()).isTrue();
        assertThat(IntStream.rangeClosed(1, 48)
                        .mapToDouble(forecast::mean)
                        .max()
                        .orElseThrow())
                .isCloseTo(23_500, withinPercentage(2));
    }

    @Test
    void aWeekIsFoundOnlyWhereDaysDiffer() {
        IntToDoubleFunction day = t -> 100_000 + 20_000 * Math.sin(2 * Math.PI * t / 24) + 500 * random.nextGaussian();
        IntToDoubleFunction week = t -> day.applyAsDouble(t) - (t % 168 >= 120 ? 30_000 : 0);

        assertThat(forecast(series(672, day)).orElseThrow().model()).contains("[24]");
        assertThat(forecast(series(672, week)).orElseThrow().model()).contains("[168]");
    }

    @Test
    void theIntervalHoldsAboutNineteenInTwenty() {
        int held = 0;
        for (int run = 0; run < 200; run++) {
            double[] walk = series(125, t -> 30 + 100 * random.nextGaussian());
            walk[0] = 100_000;
            Arrays.parallelPrefix(walk, Double::sum);
            Forecast forecast = Forecaster.forecast(Arrays.copyOf(walk, 120), 5).orElseThrow();
            held += Math.abs(walk[124] - forecast.mean(5)) <= forecast.margin(5) ? 1 : 0;
        }

        assertThat(held).isBetween(176, 198);
    }

    @Test
    void noHistoryGivesAnythingButNumbers() {
        double[] awkward = {0, 1, 1e15, Double.NaN, Double.POSITIVE_INFINITY, 4096};
        int made = 0;
        for (int run = 0; run < 300; run++) {
            int oneIn = 1 + random.nextInt(30);
            double slope = random.nextInt(3) * 100;
            double[] history = series(
                    random.nextInt(80),
                    t -> random.nextInt(oneIn) == 0 ? awkward[random.nextInt(awkward.length)] : slope * t + t % 2);

            for (Forecast forecast : forecast(history).stream().toList()) {
                made++;
                assertThat(forecast.mean(forecast.steps())).isFinite();
                assertThat(forecast.margin(forecast.steps())).isFinite().isNotNegative();
            }
        }
        assertThat(made).isGreaterThan(50);
    }

    /** Keys with a TTL on a daily cycle. Bursts of any height come in spells, and expire all at once within hours. */
    private double[] bursty(int hours, double burstsADay) {
        double[] counts =
                series(hours, t -> 100_000 + 5000 * Math.sin(2 * Math.PI * t / 24) + 1000 * random.nextGaussian());
        boolean spell = false;
        for (int t = 0; t < hours; t++) {
            spell ^= random.nextInt(48) == 0;
            double height = random.nextDouble() < burstsADay * (spell ? 2 : 0.2) / 24
                    ? 30_000 * Math.exp(random.nextGaussian())
                    : 0;
            for (int end = Math.min(hours, t + 1 + random.nextInt(6)), at = t; at < end; at++) {
                counts[at] += height;
            }
        }
        return counts;
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.5, 2, 4})
    void burstsThatExpireLeaveAForecastWhoseIntervalHolds(double burstsADay) {
        int held = 0;
        int tried = 0;
        for (int run = 0; run < 4; run++) {
            double[] counts = bursty(400, burstsADay);
            for (int now = 100; now + 24 <= counts.length; now += 23) {
                Forecast forecast =
                        Forecaster.forecast(Arrays.copyOf(counts, now), 24, 24).orElseThrow();
                for (int step = 1; step <= 24; step++, tried++) {
                    held += Math.abs(counts[now + step - 1] - forecast.mean(step)) <= forecast.margin(step) ? 1 : 0;
                }
            }
        }

        assertThat(100.0 * held / tried).isBetween(93.0, 99.0);
    }
}
