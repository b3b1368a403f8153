package io.redisclusterplus.api;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;
import io.fabric8.generator.annotation.Pattern;
import io.fabric8.generator.annotation.ValidationRule;
import io.fabric8.kubernetes.api.model.Quantity;
import org.jspecify.annotations.Nullable;

/** The proxies behind NAME-proxy. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@JsonIgnoreProperties(ignoreUnknown = true)
public record Proxy(
        @JsonPropertyDescription("How many to run.") @Default("2") @Min(0) @Max(64)
        Integer replicas,

        @JsonPropertyDescription("Strong: a read sees every write that was acknowledged before it began."
                + " ReadYourWrites: a connection sees its own writes. Master: every read goes to the master."
                + " Eventual: any member within the lag limit may answer.")
        @Default("Strong")
        Consistency consistency,

        @JsonPropertyDescription(
                "CPU and memory of each. The default memory limit is 384Mi, or six times cacheSize if that is more.")
        @Nullable
        Resources resources,

        @JsonPropertyDescription("The memory in which each keeps the hottest replies, up to 16Gi; 0 for none. It takes"
                + " no more than a fifth of the memory limit.")
        @Default("64Mi")
        @ValidationRule(
                value = "type(self) == int ? self >= 0 && self <= 17179869184 : isQuantity(self)"
                        + " && !quantity(self).isLessThan(quantity('0'))"
                        + " && !quantity(self).isGreaterThan(quantity('16Gi'))",
                message = "must be an amount from 0 to 16Gi")
        @Nullable
        Quantity cacheSize,

        @JsonPropertyDescription("The event loops of each. One uses up to one core.")
        @Default("1")
        @Min(1)
        @Max(256)
        @Nullable
        Integer threads,

        @JsonPropertyDescription("The master's name in the settings of apps that look for a Sentinel, if it is neither"
                + " mymaster nor the group's name. It also opens port 26379 of a Service that is not ClusterIP.")
        @Pattern("^[!-~]{1,128}$")
        @Nullable
        String sentinelMasterName) {

    /** Where reads go. */
    public enum Consistency {
        ReadYourWrites,
        Master,
        Eventual,
        Strong
    }
}
