package io.redisclusterplus.api;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.ValidationRule;
import io.fabric8.kubernetes.api.model.Quantity;
import org.jspecify.annotations.Nullable;

/** A container's share of its node. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@JsonIgnoreProperties(ignoreUnknown = true)
@ValidationRule(
        value = "!has(self.requests) || !has(self.limits) || !has(self.requests.memory) || !has(self.limits.memory)"
                + " || !quantity(string(self.requests.memory)).isGreaterThan(quantity(string(self.limits.memory)))",
        message = "requests.memory must not be more than limits.memory")
public record Resources(
        @JsonPropertyDescription("What the scheduler sets aside. Memory defaults to the limit.") @Nullable
        Amounts requests,

        @JsonPropertyDescription("The most that the container may use.") @Nullable
        Amounts limits) {

    /** Amounts of CPU and memory. */
    @JsonInclude(JsonInclude.Include.NON_NULL)
    @JsonIgnoreProperties(ignoreUnknown = true)
    public record Amounts(
            // The chart's admission policy checks it, since no rule of a CRD can see a field that may be 0.5.
            @JsonPropertyDescription("Cores, such as 2, 0.5 or 500m.") @Nullable
            Quantity cpu,

            @JsonPropertyDescription("Memory, such as 2Gi. At least 32Mi.")
            @ValidationRule(
                    value = "type(self) == int ? self >= 33554432"
                            + " : isQuantity(self) && !quantity(self).isLessThan(quantity('32Mi'))",
                    message = "must be an amount of at least 32Mi, such as 512Mi or 2Gi")
            @Nullable
            Quantity memory,

            @JsonProperty("ephemeral-storage")
            @JsonPropertyDescription("Room on the node's disk, such as 4Gi. Changing it replaces the pods.")
            @ValidationRule(
                    value = "type(self) == int ? self > 0 : isQuantity(self) &&"
                            + " quantity(self).isGreaterThan(quantity('0'))",
                    message = "must be an amount above zero, such as 4Gi")
            @Nullable
            Quantity ephemeralStorage) {}
}
