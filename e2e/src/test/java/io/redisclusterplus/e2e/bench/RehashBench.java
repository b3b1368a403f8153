package io.redisclusterplus.e2e.bench;

import static io.redisclusterplus.e2e.bench.Workload.STEPS_A_DAY;
import static io.redisclusterplus.e2e.bench.Workload.STEP_SECONDS;

import io.redisclusterplus.forecast.arima.Forecast;
import io.redisclusterplus.forecast.arima.Forecaster;
import io.redisclusterplus.forecast.history.History;
import io.redisclusterplus.forecast.rehash.Lookout;
import io.redisclusterplus.forecast.rehash.Outlook;
import io.redisclusterplus.testkit.Report;
import io.redisclusterplus.wire.KeyspaceSample;
import io.redisclusterplus.wire.KeyspaceSample.Database;
import io.redisclusterplus.wire.KeyspaceSample.Growth;
import io.redisclusterplus.wire.KeyspaceSample.Table;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Backtests the guard's own history, forecaster and alarm on made-up weeks of a full cache, in simulated time. */
class RehashBench {
    private static final int SEEDS = Integer.getInteger("rcp.seeds", 5);
    private static final long BUCKETS = 1 << 20;
    private static final long THRESHOLD = 1_696_596;
    private static final Instant START = Instant.parse("2026-01-05T00:00:00Z");
    private static final int STEPS_AN_HOUR = STEPS_A_DAY / 24;

    /** A season shows after three cycles. */
    private static final int YOUNG_DAYS = 3;

    /** One workload's weeks. A warning is false while no doubling follows within two days. */
    private static final class Tally {
        final List<Double> leadHours = new ArrayList<>();
        int youngAlarms;
        int laterAlarms;
        long falseSteps;
        long steps;
    }

    @Test
    void warnings() throws IOException {
        Report report = new Report("rehash-warnings");
        report.table(
                "Workload",
                "Doublings",
                "Warned of",
                "Median lead",
                "Least lead",
                "False alarms, days 1-3",
                "Days 4-7",
                "Time in false alarm");
        for (Workload workload : Workload.values()) {
            Tally tally = new Tally();
            IntStream.range(0, SEEDS).forEach(seed -> watch(workload.shares(seed), tally));
            List<Double> leads = tally.leadHours.stream().sorted().toList();
            report.row(
                    workload,
                    leads.size(),
                    leads.isEmpty()
                            ? ""
                            : leads.stream().filter(lead -> lead > 0).count(),
                    leads.isEmpty() ? "" : hours(leads.get(leads.size() / 2)),
                    leads.isEmpty() ? "" : hours(leads.getFirst()),
                    tally.youngAlarms,
                    tally.laterAlarms,
                    percent((double) tally.falseSteps / tally.steps));
        }
    }

    /** The lead is that of the warning that stands when the doubling comes. */
    private static void watch(double[] shares, Tally tally) {
        int doubling = IntStream.range(0, shares.length)
                .filter(t -> shares[t] >= 1)
                .findFirst()
                .orElse(Integer.MAX_VALUE);
        History history = new History();
        Lookout lookout = new Lookout(history, Runnable::run);
        int since = -1;
        for (int t = 0; t < Math.min(doubling, shares.length); t++, tally.steps++) {
            Instant now = START.plusSeconds((long) t * STEP_SECONDS);
            KeyspaceSample sample = sample(Math.round(shares[t] * THRESHOLD));
            history.record(now, sample);
            boolean due = lookout.outlooks(sample, now).stream().anyMatch(Outlook::due);
            boolean isFalse = due && doubling - t > 2 * STEPS_A_DAY;
            tally.falseSteps += isFalse ? 1 : 0;
            if (isFalse && since < 0 && t < YOUNG_DAYS * STEPS_A_DAY) {
                tally.youngAlarms++;
            } else if (isFalse && since < 0) {
                tally.laterAlarms++;
            }
            since = !due ? -1 : since < 0 ? t : since;
        }
        if (doubling < shares.length) {
            tally.leadHours.add(since < 0 ? 0 : (double) (doubling - since) / STEPS_AN_HOUR);
        }
    }

    private static KeyspaceSample sample(long keys) {
        Table table =
                new Table(keys, 8 * BUCKETS, false, new Growth(BUCKETS, 16 * BUCKETS, THRESHOLD, 16 * BUCKETS, false));
        Database database = new Database(0, table, new Table(0, 0, false, null));
        long limit = 180 * BUCKETS;
        return new KeyspaceSample(0, "", true, limit, limit, limit, true, false, List.of(database), null);
    }

    /** From every sixth hour of days 4 to 6, one to 24 hours ahead. Errors are means, in shares of the threshold. */
    @Test
    void accuracy() throws IOException {
        Report report = new Report("rehash-accuracy");
        report.table("Workload", "ARIMA", "Straight line", "Last value", "Within the 95% interval");
        for (Workload workload : Workload.values()) {
            double[] sums = new double[4];
            int points = 0;

            for (int seed = 0; seed < SEEDS; seed++) {
                double[] shares = workload.shares(seed);
                double[] hourly = IntStream.range(0, shares.length / STEPS_AN_HOUR)
                        .mapToDouble(hour -> shares[hour * STEPS_AN_HOUR])
                        .toArray();
                // No method can foresee the flush, so that workload is scored up to it.
                for (int known = 78; known <= (workload == Workload.SHRINKING ? 108 : 144); known += 6) {
                    double[] past = Arrays.copyOf(hourly, known);

                    Forecast forecast = Forecaster.forecast(past, 24, 24, 168).orElseThrow();

                    for (int step = 1; step <= 24; step++, points++) {
                        double actual = hourly[known - 1 + step];
                        sums[0] += Math.abs(actual - forecast.mean(step));
                        sums[1] += Math.abs(actual - straightLine(past, known - 1 + step));
                        sums[2] += Math.abs(actual - past[known - 1]);
                        sums[3] += Math.abs(actual - forecast.mean(step)) <= forecast.margin(step) ? 1 : 0;
                    }
                }
            }
            report.row(
                    workload,
                    percent(sums[0] / points),
                    percent(sums[1] / points),
                    percent(sums[2] / points),
                    Math.round(100 * sums[3] / points) + "%");
        }
    }

    /** By least squares through the whole history. */
    private static double straightLine(double[] past, int at) {
        double middle = (past.length - 1) / 2.0;
        double slope = IntStream.range(0, past.length)
                        .mapToDouble(t -> (t - middle) * past[t])
                        .sum()
                / IntStream.range(0, past.length)
                        .mapToDouble(t -> (t - middle) * (t - middle))
                        .sum();
        return Arrays.stream(past).average().orElseThrow() + slope * (at - middle);
    }

    private static String percent(double share) {
        return String.format(Locale.ROOT, "%.2f%%", 100 * share);
    }

    private static String hours(double hours) {
        return hours < 1 ? Math.round(hours * 60) + " min" : String.format(Locale.ROOT, "%.1f h", hours);
    }
}
