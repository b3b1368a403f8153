package io.redisclusterplus.api;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How far a backup has come, and what it wrote. */
@JsonInclude(JsonInclude.Include.NON_EMPTY)
@JsonIgnoreProperties(ignoreUnknown = true)
public record BackupStatus(
        @JsonPropertyDescription("Pending, Running, Completed or Failed. The last two are final.")
        Phase phase,

        @JsonPropertyDescription("What it waits for, what it wrote, or why it failed.")
        String message,

        @JsonPropertyDescription("Its folder. A group's spec.restore.location takes this as it is.") @Nullable
        Location location,

        @JsonPropertyDescription("The moment whose data it holds.") @Nullable
        String takenAt,

        @JsonPropertyDescription("When it completed or failed.") @Nullable
        String finishedAt,

        @JsonPropertyDescription("The size of all its RDB files.") @Nullable
        Long bytes,

        @JsonPropertyDescription("How many keys each of its files has. Absent if a release before 0.3.0 took it.")
        List<Long> keys,

        @JsonPropertyDescription("When the history of its data began: when the group was created, or last started"
                + " empty after a loss.")
        @Nullable
        String historySince,

        @JsonPropertyDescription("Why its schedule keeps it beyond retention.keep.") @Nullable
        String keptBecause,

        @JsonPropertyDescription("Its RDB files, one for each shard. Beyond 16, only manifest.json lists them.")
        List<Part> parts,

        @JsonPropertyDescription("Complete.") List<GroupCondition> conditions) {

    public BackupStatus {
        keys = requireNonNullElse(keys, List.of());
        parts = requireNonNullElse(parts, List.of());
        conditions = requireNonNullElse(conditions, List.of());
    }

    /** Where a backup is on its way. */
    public enum Phase {
        @JsonProperty("Pending")
        PENDING,
        @JsonProperty("Running")
        RUNNING,
        @JsonProperty("Completed")
        COMPLETED,
        @JsonProperty("Failed")
        FAILED
    }

    /** One RDB file. */
    @JsonIgnoreProperties(ignoreUnknown = true)
    public record Part(
            @JsonPropertyDescription("Its name in the folder.")
            String file,

            @JsonPropertyDescription("Its size.") long bytes,

            @JsonPropertyDescription("Its SHA-256, as sha256sum prints it.")
            String sha256,

            @JsonPropertyDescription("The member that it was taken from.")
            String source,

            @JsonPropertyDescription("What wrote it, such as Redis 7.4.1. An older version cannot load it.")
            String engine) {}
}
