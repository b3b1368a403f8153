package io.redisclusterplus.api;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import org.jspecify.annotations.Nullable;

/** Where the clients' password is. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@JsonIgnoreProperties(ignoreUnknown = true)
public record Auth(
        @JsonPropertyDescription("A Secret in this namespace with the password under the key \"password\". Line breaks"
                + " at its end are dropped. A change is applied without a restart.")
        @Size(max = 253)
        @ValidationRule(value = "self.matches('^" + DNS_NAME + "$')", message = "must be the name of a Secret")
        @Nullable
        String secretName) {

    static final String DNS_NAME = "[a-z0-9]([-a-z0-9]*[a-z0-9])?([.][a-z0-9]([-a-z0-9]*[a-z0-9])?)*";
}
