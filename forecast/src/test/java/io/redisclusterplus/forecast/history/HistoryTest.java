package io.redisclusterplus.forecast.history;

import static io.redisclusterplus.forecast.Samples.LIMIT;
import static io.redisclusterplus.forecast.Samples.S;
import static io.redisclusterplus.forecast.Samples.full;
import static io.redisclusterplus.forecast.Samples.sample;
import static io.redisclusterplus.forecast.Samples.table;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.redisclusterplus.wire.KeyspaceSample.Database;
import java.time.Instant;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HistoryTest {
    private static final Instant START = Instant.parse("2026-01-05T00:00:00Z");
    private static final String KEYS = History.keysOf(0);

    private History history = new History();

    private void record(int... seconds) {
        IntStream.of(seconds).forEach(second -> history.record(START.plusSeconds(second), full(100L * second)));
    }

    private double[] recent() {
        return history.series(Resolution.SECONDS, KEYS).values();
    }

    @Test
    void pointsAreEvenlySpacedHoweverSamplesComeAndAnOutageIsAGap() {
        record(1, 2, 3, 8, 21, 23);

        double gap = Double.NaN;
        assertThat(recent()).containsExactly(200, 400, 600, 800, gap, gap, gap, gap, gap, gap, 2200);
    }

    @Test
    void itGoesOnFromWhatWasSaved() {
        record(1, 3, 5);

        history = History.fromJson(history.toJson());
        record(7, 9);

        assertThat(recent()).containsExactly(200, 400, Double.NaN, 800);
        assertThat(History.fromJson(history.toJson()).toJson()).isEqualTo(history.toJson());
    }

    @Test
    void itStaysWithinAConfigMapWhateverDatabasesComeAndGo() {
        for (int i = 0; i < 3000; i++) {
            int first = i / 1000;
            long keys = 4_000_000_000L + i;
            Database[] databases = IntStream.range(first, first + 16)
                    .mapToObj(index -> new Database(index, table(keys, 4096 * S), table(keys, 4096 * S)))
                    .toArray(Database[]::new);
            history.record(START.plusSeconds(900L * i), sample(LIMIT, LIMIT, databases));
        }

        assertThat(history.series(Resolution.HOURS, History.expiringOf(5)).size())
                .isEqualTo(672);
        assertThat(history.toJson())
                .hasSizeLessThan(1 << 20)
                .contains("db17.keys")
                .doesNotContain("db0.keys");
    }

    @Test
    void aClockThatJumpsBackDoesNotStopIt() {
        record(86_401, 86_403, 1, 3, 5);

        assertThat(recent()).containsExactly(200, 400);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "{}", "[null]", "[{\"stepSeconds\": 2}]", "[{\"measures\": {\"keys\": [\"x\"]}}]"})
    void whatIsNoHistoryIsRefused(String json) {
        assertThatIllegalArgumentException().isThrownBy(() -> History.fromJson(json));
    }
}
