package io.redisclusterplus.api;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import org.jspecify.annotations.Nullable;

/** Where the certificate is. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@JsonIgnoreProperties(ignoreUnknown = true)
public record Encryption(
        @JsonPropertyDescription("A Secret with tls.crt, tls.key and ca.crt, as cert-manager writes it. A new"
                + " certificate is taken up without a restart.")
        @Required
        @Size(max = 253)
        @ValidationRule(value = Auth.IS_NAME, message = "must be the name of a Secret")
        String secretName,

        @JsonPropertyDescription("Whether clients show a certificate from ca.crt, beside their password. The default"
                + " is None. Otherwise tls.crt must allow client authentication too.")
        @Nullable
        ClientCertificates clientCertificates,

        @JsonPropertyDescription("A Secret with the tls.crt and tls.key that backups connect with, if"
                + " clientCertificates is Required. They never get the group's own key.")
        @Size(max = 253)
        @ValidationRule(value = Auth.IS_NAME, message = "must be the name of a Secret")
        @Nullable
        String backupSecretName) {

    /** What is asked of clients. A certificate that one shows must be valid, even where it is optional. */
    public enum ClientCertificates {
        None,
        Optional,
        Required
    }
}
