package io.redisclusterplus.operator.backup;

import com.cronutils.model.CronType;
import com.cronutils.model.definition.CronDefinitionBuilder;
import com.cronutils.model.time.ExecutionTime;
import com.cronutils.parser.CronParser;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.Map;
import java.util.Optional;

/** The times of a cron schedule, read as a CronJob reads them. */
final class CronSchedule {
    private static final CronParser PARSER = new CronParser(CronDefinitionBuilder.instanceDefinitionFor(CronType.UNIX));
    private static final Map<String, String> NICKNAMES = Map.of(
            "@hourly", "0 * * * *",
            "@daily", "0 0 * * *",
            "@midnight", "0 0 * * *",
            "@weekly", "0 0 * * 0",
            "@monthly", "0 0 1 * *",
            "@yearly", "0 0 1 1 *",
            "@annually", "0 0 1 1 *");

    private final String schedule;
    private final ExecutionTime times;
    private final ZoneId zone;

    /** Throws an {@link IllegalArgumentException} that says what is wrong. */
    CronSchedule(String schedule, String timeZone) {
        this.schedule = schedule.strip();
        try {
            zone = ZoneId.of(timeZone);
        } catch (DateTimeException e) {
            throw new IllegalArgumentException("\"" + timeZone + "\" is not a time zone such as Europe/Paris", e);
        }
        try {
            times = ExecutionTime.forCron(PARSER.parse(
                    NICKNAMES.getOrDefault(this.schedule, this.schedule).replace('?', '*')));
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException("\"" + this.schedule + "\" is not a schedule: " + e.getMessage(), e);
        }
    }

    Instant firstAfter(Instant time) {
        return times.nextExecution(time.atZone(zone))
                .orElseThrow(() -> new IllegalArgumentException("\"" + schedule + "\" names a day that never comes"))
                .toInstant();
    }

    /** The time that a backup is owed for. Of several that were missed, only the latest is. */
    Optional<Instant> due(Instant after, Instant now) {
        Instant first = firstAfter(after);
        if (first.isAfter(now)) {
            return Optional.empty();
        }
        return times.lastExecution(now.plusSeconds(1).atZone(zone))
                .map(ZonedDateTime::toInstant)
                .filter(latest -> latest.isAfter(first) && !latest.isAfter(now))
                .or(() -> Optional.of(first));
    }
}
