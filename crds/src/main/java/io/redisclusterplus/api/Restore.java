package io.redisclusterplus.api;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import org.jspecify.annotations.Nullable;

/** The backup that a new group starts from. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@JsonIgnoreProperties(ignoreUnknown = true)
@ValidationRule(
        value = "has(self.backupName) != has(self.location)",
        message = "needs exactly one of backupName and location")
public record Restore(
        @JsonPropertyDescription("A RedisClusterPlusBackup in this namespace.")
        @Size(max = 253)
        @ValidationRule(
                value = "self.matches('^" + Auth.DNS_NAME + "$')",
                message = "must be the name of a RedisClusterPlusBackup")
        @Nullable
        String backupName,

        @JsonPropertyDescription("The folder that holds a backup's manifest.json, as its status.location gives it. It"
                + " may have been written in another cluster.")
        @Nullable
        Location location,

        @JsonPropertyDescription("CPU and memory of the Job that loads it. By default it gets 256Mi, and a limit of"
                + " one core if the group's Redis has a CPU limit.")
        @Nullable
        Resources resources) {}
