package io.redisclusterplus.api;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a schedule has done, and will do next. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@JsonIgnoreProperties(ignoreUnknown = true)
public record ScheduleStatus(
        @JsonPropertyDescription("The time for which a backup was last made.") @Nullable
        String lastScheduleTime,

        @JsonPropertyDescription("When the next is due. Absent while none will be taken.") @Nullable
        String nextScheduleTime,

        @JsonPropertyDescription("The name of its newest completed backup.") @Nullable
        String lastSuccessfulBackup,

        @JsonPropertyDescription("Ready: the schedule is in force, and its last backup did not fail.")
        List<GroupCondition> conditions) {

    public ScheduleStatus {
        conditions = requireNonNullElse(conditions, List.of());
    }
}
