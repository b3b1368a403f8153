package io.redisclusterplus.operator.backup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CronScheduleTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            30 2 * * *        | UTC              | 2026-03-10T02:30:00Z | 2026-03-11T02:30:00Z
            30 2 * * *        | Europe/Paris     | 2026-03-10T00:00:00Z | 2026-03-10T01:30:00Z
            '  0  3 ? * mon ' | UTC              | 2026-03-10T00:00:00Z | 2026-03-16T03:00:00Z
            0 0 * * 7         | UTC              | 2026-03-10T00:00:00Z | 2026-03-15T00:00:00Z
            @weekly           | UTC              | 2026-03-10T00:00:00Z | 2026-03-15T00:00:00Z
            */15 * * * *      | UTC              | 2026-03-10T00:15:01Z | 2026-03-10T00:30:00Z
            0 0 20 * FRI      | UTC              | 2026-03-10T00:00:00Z | 2026-03-13T00:00:00Z
            0 0 29 2 *        | UTC              | 2026-03-10T00:00:00Z | 2028-02-29T00:00:00Z
            0 4 * * *         | America/New_York | 2026-03-07T09:00:00Z | 2026-03-08T08:00:00Z
            30 2 * * *        | Europe/Paris     | 2026-03-28T01:30:00Z | 2026-03-30T00:30:00Z
            """)
    void theNextTimeIsThatOfCron(String schedule, String zone, Instant after, Instant next) {
        assertThat(new CronSchedule(schedule, zone).firstAfter(after)).isEqualTo(next);
    }

    @Test
    void ofSeveralMissedTimesOnlyTheLatestIsOwed() {
        CronSchedule hourly = new CronSchedule("@hourly", "UTC");
        Instant last = Instant.parse("2026-03-10T00:00:00Z");

        assertThat(hourly.due(last, last.plusSeconds(3599))).isEmpty();
        assertThat(hourly.due(last, last.plusSeconds(3600))).contains(last.plusSeconds(3600));
        assertThat(hourly.due(last, last.plusSeconds(36_000))).contains(last.plusSeconds(36_000));
        assertThat(hourly.due(last, last.plusSeconds(39_599))).contains(last.plusSeconds(36_000));
    }

    @ParameterizedTest
    @CsvSource({
        "61 * * * *, UTC, 61",
        "*/0 * * * *, UTC, */0",
        "0 0 30 2 *, UTC, never comes",
        "@daily, Paris, not a time zone"
    })
    void whatCannotBeIsNamed(String schedule, String zone, String why) {
        assertThatThrownBy(() -> new CronSchedule(schedule, zone).firstAfter(Instant.EPOCH))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining(why);
    }
}
