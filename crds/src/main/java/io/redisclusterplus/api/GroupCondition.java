package io.redisclusterplus.api;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;

/** A standard Kubernetes condition. Fabric8's own class has no descriptions for {@code kubectl explain}. */
@JsonIgnoreProperties(ignoreUnknown = true)
public record GroupCondition(
        @JsonPropertyDescription("Which condition this is.") String type,

        @JsonPropertyDescription("True or False.") String status,

        @JsonPropertyDescription("The cause, in one word.") String reason,

        @JsonPropertyDescription("What happened, why, and what to do.")
        String message,

        @JsonPropertyDescription("The generation of the spec that it is about. kubectl wait ignores an older one.")
        long observedGeneration,

        @JsonPropertyDescription("When the status last changed.")
        String lastTransitionTime) {

    public boolean holds() {
        return status.equals("True");
    }
}
