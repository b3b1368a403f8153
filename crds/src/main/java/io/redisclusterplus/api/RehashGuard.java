package io.redisclusterplus.api;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;

/** What is done about a hash table that will double near {@code maxmemory}. */
@JsonIgnoreProperties(ignoreUnknown = true)
public record RehashGuard(
        @JsonPropertyDescription("Warn forecasts the doubling, and reports it in the RehashRisk condition. Auto also"
                + " raises maxmemory on every member just before, within the memory limit, and gives back what it can"
                + " afterwards. Leaving Auto ends a raise at once. Disabled does neither.")
        @Default("Auto")
        Mode mode) {

    /** How far the guard goes. */
    public enum Mode {
        @JsonProperty("Disabled")
        DISABLED,
        @JsonProperty("Warn")
        WARN,
        @JsonProperty("Auto")
        AUTO
    }
}
