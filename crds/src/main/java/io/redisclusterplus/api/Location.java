package io.redisclusterplus.api;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import org.jspecify.annotations.Nullable;

/** A folder in a bucket or on a volume. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@JsonIgnoreProperties(ignoreUnknown = true)
@ValidationRule(value = "has(self.s3) != has(self.volume)", message = "needs exactly one of s3 and volume")
public record Location(
        @JsonPropertyDescription("A bucket of S3, or of a store that speaks its protocol.") @Nullable
        S3 s3,

        @JsonPropertyDescription("A PersistentVolumeClaim.") @Nullable
        Volume volume,

        @JsonPropertyDescription("The folder in the bucket or on the volume, such as backups/redis.")
        @Size(max = 700)
        @ValidationRule(
                value = "self.matches('^[A-Za-z0-9_.=/-]*$') && !self.matches('(^|/)[.][.]?(/|$)')",
                message = "may have only letters, digits and _ . = / -, and no folder called . or ..")
        @Nullable
        String path) {

    /** A bucket. */
    @JsonInclude(JsonInclude.Include.NON_NULL)
    @JsonIgnoreProperties(ignoreUnknown = true)
    @ValidationRule(
            value = "has(self.secretName) || has(self.serviceAccountName)",
            message = "needs secretName or serviceAccountName")
    public record S3(
            @JsonPropertyDescription("The name of a bucket that exists.")
            @Required
            @Size(max = 255)
            @ValidationRule(
                    value = "self.matches('^[A-Za-z0-9][A-Za-z0-9_.-]+[A-Za-z0-9]$')",
                    message = "must be a bucket's name alone, without s3:// or a folder; the folder goes in path")
            String bucket,

            @JsonPropertyDescription("The store's URL, such as https://minio.example.com:9000. Leave it out for AWS.")
            @Size(max = 512)
            @ValidationRule(
                    value = "self.matches('^https?://([A-Za-z0-9.-]+|[[][0-9A-Fa-f:]+[]])(:[0-9]{1,5})?"
                            + "(/[A-Za-z0-9_./-]*)?$')",
                    message = "must be a URL such as https://minio.example.com:9000, with no login in it")
            @Nullable
            String endpoint,

            @JsonPropertyDescription("The bucket's region. Without one, us-east-1.")
            @Size(max = 63)
            @ValidationRule(
                    value = "self.matches('^[A-Za-z0-9][A-Za-z0-9-]*$')",
                    message = "must be a region such as eu-west-1")
            @Nullable
            String region,

            @JsonPropertyDescription("Names the bucket in the URL's path, not in its host. Without this field, that is"
                    + " done when there is an endpoint.")
            @Nullable
            Boolean pathStyle,

            @JsonPropertyDescription("A Secret in this namespace with the keys AWS_ACCESS_KEY_ID and"
                    + " AWS_SECRET_ACCESS_KEY. It may also have AWS_SESSION_TOKEN, and the endpoint's CA as ca.crt.")
            @Size(max = 253)
            @ValidationRule(value = "self.matches('^" + Auth.DNS_NAME + "$')", message = "must be the name of a Secret")
            @Nullable
            String secretName,

            @JsonPropertyDescription("A ServiceAccount whose cloud identity logs in, in place of the Secret's keys. It"
                    + " must have the label redisclusterplus.io/allow-use=true.")
            @Size(max = 253)
            @ValidationRule(value = Auth.IS_NAME, message = "must be the name of a ServiceAccount")
            @Nullable
            String serviceAccountName) {}

    /** A volume. */
    @JsonIgnoreProperties(ignoreUnknown = true)
    public record Volume(
            @JsonPropertyDescription("A PersistentVolumeClaim in this namespace, which group 999 can write to.")
            @Required
            @Size(max = 253)
            @ValidationRule(
                    value = "self.matches('^" + Auth.DNS_NAME + "$')",
                    message = "must be the name of a PersistentVolumeClaim")
            String claimName) {}
}
