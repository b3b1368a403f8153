package io.redisclusterplus.api;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.ValidationRule;
import io.fabric8.kubernetes.api.model.Quantity;
import org.jspecify.annotations.Nullable;

/** The Redis container's share of its node. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@JsonIgnoreProperties(ignoreUnknown = true)
@ValidationRule(
        value = "!has(self.requests) || !has(self.limits) || !has(self.requests.memory) || !has(self.limits.memory)"
                + " || !quantity(string(self.requests.memory)).isGreaterThan(quantity(string(self.limits.memory)))",
        message = "requests.memory must not be more than limits.memory")
@ValidationRule(
        value = "!has(self.requests) || !has(self.limits) || !has(self.requests.cpu) || !has(self.limits.cpu)"
                + " || !quantity(string(self.requests.cpu)).isGreaterThan(quantity(string(self.limits.cpu)))",
        message = "requests.cpu must not be more than limits.cpu")
public record Resources(
        @JsonPropertyDescription("What the scheduler sets aside. Memory defaults to the limit.") @Nullable
        Amounts requests,

        @JsonPropertyDescription("The most that the container may use.") @Nullable
        Amounts limits) {

    /** Amounts of CPU and memory. */
    @JsonInclude(JsonInclude.Include.NON_NULL)
    @JsonIgnoreProperties(ignoreUnknown = true)
    public record Amounts(
            @JsonPropertyDescription("Cores, such as 2 or 500m.")
            @ValidationRule(
                    value = "type(self) == int ? self > 0"
                            + " : isQuantity(self) && quantity(self).isGreaterThan(quantity('0'))",
                    message = "must be a number of cores above zero, such as 2 or 500m")
            @Nullable
            Quantity cpu,

            @JsonPropertyDescription("Memory, such as 2Gi. At least 32Mi.")
            @ValidationRule(
                    value = "type(self) == int ? self >= 33554432"
                            + " : isQuantity(self) && !quantity(self).isLessThan(quantity('32Mi'))",
                    message = "must be an amount of at least 32Mi, such as 512Mi or 2Gi")
            @Nullable
            Quantity memory) {}
}
