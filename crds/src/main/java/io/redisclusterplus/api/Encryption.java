package io.redisclusterplus.api;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;

/** Where the certificate is. */
@JsonIgnoreProperties(ignoreUnknown = true)
public record Encryption(
        @JsonPropertyDescription("A Secret with tls.crt, tls.key and ca.crt, as cert-manager writes it. A new"
                + " certificate is taken up without a restart.")
        @Required
        @Size(max = 253)
        @ValidationRule(value = Auth.IS_NAME, message = "must be the name of a Secret")
        String secretName) {}
