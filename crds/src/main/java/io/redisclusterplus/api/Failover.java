package io.redisclusterplus.api;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;

/** How soon a silent member counts as failed. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@JsonIgnoreProperties(ignoreUnknown = true)
public record Failover(
        @JsonPropertyDescription("The silence that counts as a failure, from 1 to 60. Every detection time and the"
                + " master's write lease scale with it: after a lost node, writes resume in about three times this."
                + " Raise it for slow or distant nodes. A change restarts nothing.")
        @Default("1")
        @Min(1)
        @Max(60)
        Integer timeoutSeconds) {}
