package io.redisclusterplus.api;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import org.jspecify.annotations.Nullable;

/** An outside Redis to follow. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@JsonIgnoreProperties(ignoreUnknown = true)
public record Import(
        @JsonPropertyDescription("Its host name or address, without the port.")
        @Required
        @Size(max = 253)
        @ValidationRule(
                value = "self.matches('^([A-Za-z0-9_.-]+|[0-9a-fA-F.]*:[0-9a-fA-F.]*:[0-9a-fA-F:.]*)$')",
                message = "must be a host name or an address, with no port or scheme")
        String host,

        @JsonPropertyDescription("Its port.") @Default("6379") @Min(1) @Max(65_535)
        Integer port,

        @JsonPropertyDescription("A Secret with the keys that are needed, of password, username and ca.crt.")
        @Size(max = 253)
        @ValidationRule(value = Auth.IS_NAME, message = "must be the name of a Secret")
        @Nullable
        String secretName,

        @JsonPropertyDescription("It speaks TLS. Its certificate must name the host, and come from the Secret's"
                + " ca.crt or a public authority.")
        @Default("false")
        boolean tls,

        @JsonPropertyDescription(
                "Stop following it and take writes, as soon as the group has all that it has. Stop its writers first.")
        @Default("false")
        @ValidationRule(
                value = "self || !oldSelf",
                message = "cannot be undone: following again would replace the group's data")
        boolean cutOver,

        @JsonPropertyDescription("The key of secretName that has the password. The default is \"password\".")
        @Size(max = 253)
        @ValidationRule(value = Auth.IS_KEY, message = "must be a key of a Secret")
        @Nullable
        String secretKey) {}
