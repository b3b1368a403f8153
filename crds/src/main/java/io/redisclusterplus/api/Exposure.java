package io.redisclusterplus.api;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** How the clients' Services are made. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@JsonIgnoreProperties(ignoreUnknown = true)
public record Exposure(
        @JsonPropertyDescription("ClusterIP, NodePort or LoadBalancer.") @Default("ClusterIP")
        Type type,

        @JsonPropertyDescription("Annotations, such as those of a cloud's load balancer.") @Nullable
        Map<String, String> annotations,

        @JsonPropertyDescription(
                "The address ranges that a load balancer admits. Without spec.tls, a new one needs them.")
        @Nullable
        List<String> loadBalancerSourceRanges) {

    /** A Service's type. */
    public enum Type {
        ClusterIP,
        NodePort,
        LoadBalancer
    }
}
