package io.redisclusterplus.api;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import org.jspecify.annotations.Nullable;

/** What to back up, and where to. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@JsonIgnoreProperties(ignoreUnknown = true)
public record BackupSpec(
        @JsonPropertyDescription("The RedisClusterPlus, in this namespace.")
        @Required
        @Size(max = 52)
        @ValidationRule(value = GROUP_NAME, message = "must be the name of a RedisClusterPlus")
        @ValidationRule(value = "self == oldSelf", message = "cannot be changed; make another backup")
        String cluster,

        @JsonPropertyDescription("Where to put it. It gets a new folder, PATH/NAMESPACE/CLUSTER/TIME-ID.")
        @Required
        @ValidationRule(value = "self == oldSelf", message = "cannot be changed; make another backup")
        Location destination,

        @JsonPropertyDescription("What deleting this resource does to the files: Retain or Delete.")
        @Default("Retain")
        @Nullable
        DeletionPolicy deletionPolicy,

        @JsonPropertyDescription("CPU and memory of its Job. By default it gets 256Mi, and a limit of one"
                + " core if the group's Redis has a CPU limit.")
        @Nullable
        Resources resources) {

    static final String GROUP_NAME = "self.matches('^[a-z]([-a-z0-9]*[a-z0-9])?$')";

    /** What becomes of the files. */
    public enum DeletionPolicy {
        @JsonProperty("Retain")
        RETAIN,
        @JsonProperty("Delete")
        DELETE
    }
}
