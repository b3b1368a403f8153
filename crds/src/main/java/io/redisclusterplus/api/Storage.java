package io.redisclusterplus.api;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import io.fabric8.kubernetes.api.model.Quantity;
import org.jspecify.annotations.Nullable;

/** A volume for each member. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@JsonIgnoreProperties(ignoreUnknown = true)
@ValidationRule(
        value = "has(self.storageClassName) == has(oldSelf.storageClassName) &&"
                + " (!has(self.storageClassName) || self.storageClassName == oldSelf.storageClassName)",
        fieldPath = ".storageClassName",
        message = RedisClusterPlusSpec.NOT_IN_PLACE)
public record Storage(
        @JsonPropertyDescription("The size of each volume, such as 10Gi. It can grow. Allow twice the data for RDB,"
                + " and three times for AOF.")
        @Required
        @ValidationRule(
                value = "type(self) == int ? self >= 16777216 : isQuantity(self) &&"
                        + " !quantity(self).isLessThan(quantity('16Mi'))",
                message = "must be an amount of at least 16Mi, such as 10Gi")
        @ValidationRule(
                value = "!quantity(string(self)).isLessThan(quantity(string(oldSelf)))",
                message = "a volume cannot shrink")
        Quantity size,

        @JsonPropertyDescription(
                "RDB saves a snapshot now and then. AOF logs every write. Changing it replaces the pods one at a time.")
        @Default("RDB")
        Mode mode,

        @JsonPropertyDescription("The StorageClass. The default is the cluster's.") @Size(max = 253) @Nullable
        String storageClassName,

        @JsonPropertyDescription(
                "Deletes the volumes with the resource. Otherwise a new resource of this name starts from them.")
        @Default("false")
        boolean deleteWithResource) {

    /** How Redis saves. */
    public enum Mode {
        RDB,
        AOF
    }
}
