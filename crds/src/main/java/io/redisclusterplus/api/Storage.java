package io.redisclusterplus.api;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import io.fabric8.kubernetes.api.model.Quantity;
import org.jspecify.annotations.Nullable;

/** A volume for each member. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@JsonIgnoreProperties(ignoreUnknown = true)
public record Storage(
        @JsonPropertyDescription(
                "With false, the data is in memory only, and is lost if every pod stops at once. Volumes can"
                        + " be turned on in a running group, and cannot be turned off once one is bound.")
        @Default("true")
        Boolean enabled,

        @JsonPropertyDescription(
                "The size of each volume, such as 10Gi. It can grow. The default is three times the memory"
                        + " limit, in whole Gi, and grows with that limit.")
        @ValidationRule(
                value = "type(self) == int ? self >= 16777216 : isQuantity(self) &&"
                        + " !quantity(self).isLessThan(quantity('16Mi'))",
                message = "must be an amount of at least 16Mi, such as 10Gi")
        @ValidationRule(
                value = "!quantity(string(self)).isLessThan(quantity(string(oldSelf)))",
                message = "a volume cannot shrink")
        @Nullable
        Quantity size,

        @JsonPropertyDescription(
                "AOF logs every write. RDB saves a snapshot now and then. Changing it replaces the pods one at a time.")
        @Default("AOF")
        Mode mode,

        @JsonPropertyDescription(
                "The StorageClass. The default is the cluster's. It cannot change once a volume is bound.")
        @Size(max = 253)
        @Nullable
        String storageClassName,

        @JsonPropertyDescription(
                "Deletes the volumes with the resource. Otherwise a new resource of this name starts from them.")
        @Default("false")
        boolean deleteWithResource) {

    /** What a spec without {@code storage} means. */
    static final Storage DEFAULT = new Storage(true, null, Mode.AOF, null, false);

    /** A resource of an earlier release has no {@code enabled}. */
    public Storage {
        enabled = requireNonNullElse(enabled, true);
    }

    /** How Redis saves. */
    public enum Mode {
        RDB,
        AOF
    }
}
