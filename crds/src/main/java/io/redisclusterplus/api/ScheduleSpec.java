package io.redisclusterplus.api;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import org.jspecify.annotations.Nullable;

/** When to take backups, and how many to keep. The API server fills in the defaults. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@JsonIgnoreProperties(ignoreUnknown = true)
public record ScheduleSpec(
        @JsonPropertyDescription("The RedisClusterPlus, in this namespace.")
        @Required
        @Size(max = 52)
        @ValidationRule(value = BackupSpec.GROUP_NAME, message = "must be the name of a RedisClusterPlus")
        @ValidationRule(value = "self == oldSelf", message = "cannot be changed; make another schedule")
        String cluster,

        @JsonPropertyDescription("Where to put the backups. A change applies to later ones.") @Required
        Location destination,

        @JsonPropertyDescription("Five cron fields, such as \"30 2 * * *\", or @hourly, @daily, @weekly or @monthly.")
        @Required
        @Size(max = 200)
        @ValidationRule(
                value = "self.trim().matches('^(@(hourly|daily|midnight|weekly|monthly|yearly|annually)"
                        + "|[0-9*,/-]+([ \\\\t]+[0-9A-Za-z*?,/-]+){4})$')",
                message = "must be five cron fields (minute, hour, day, month, weekday) such as '30 2 * * *', or"
                        + " @hourly, @daily, @weekly or @monthly")
        String schedule,

        @JsonPropertyDescription("The schedule's time zone, such as Europe/Paris.")
        @Default("UTC")
        @Size(min = 1, max = 64)
        String timeZone,

        @JsonPropertyDescription("Takes and deletes no backups while true.") @Default("false")
        boolean suspend,

        @JsonPropertyDescription("Which of its backups to keep. The others are deleted with their files, except the"
                + " last before a loss or a sharp fall of the data.")
        @Default("{}")
        Retention retention,

        @JsonPropertyDescription("CPU and memory of each backup's Job. By default it gets 256Mi, and a limit of one"
                + " core if the group's Redis has a CPU limit.")
        @Nullable
        Resources resources) {

    /** The newest completed backup is always kept. */
    @JsonInclude(JsonInclude.Include.NON_NULL)
    @JsonIgnoreProperties(ignoreUnknown = true)
    public record Retention(
            @JsonPropertyDescription("How many completed backups to keep, from 1 to 1000. Failed ones do not count.")
            @Default("7")
            @Min(1)
            @Max(1000)
            Integer keep,

            @JsonPropertyDescription("Also deletes those older than this many days, even the last before a loss, but"
                    + " never the newest.")
            @Min(1)
            @Max(36500)
            @Nullable
            Integer maxAgeDays) {}
}
