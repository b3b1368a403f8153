package io.redisclusterplus.api;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;
import io.fabric8.generator.annotation.ValidationRule;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Settings for each of the clients' Services. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@JsonIgnoreProperties(ignoreUnknown = true)
public record ClientServices(
        @JsonPropertyDescription("NAME-master, which leads to the master.") @Nullable
        Settings master,

        @JsonPropertyDescription("NAME-replicas, which leads to the ready replicas.") @Nullable
        Settings replicas,

        @JsonPropertyDescription("NAME-read, which leads to every ready member.") @Nullable
        Settings read,

        @JsonPropertyDescription("NAME-proxy, which exists only with spec.proxy.") @Nullable
        Settings proxy) {

    /** Each that is set replaces that of {@link Exposure}. */
    @JsonInclude(JsonInclude.Include.NON_NULL)
    @JsonIgnoreProperties(ignoreUnknown = true)
    @ValidationRule(
            value = "!has(self.nodePort) || (has(self.type) && self.type != 'ClusterIP')",
            fieldPath = ".nodePort",
            message = "needs type NodePort or LoadBalancer")
    public record Settings(
            @JsonPropertyDescription("With false, the Service is not made. The default is true.") @Nullable
            Boolean enabled,

            @JsonPropertyDescription("Replaces spec.service.type.")
            Exposure.@Nullable Type type,

            @JsonPropertyDescription("Replaces spec.service.annotations.") @Nullable
            Map<String, String> annotations,

            @JsonPropertyDescription("The port on each node that leads to 6379. By default Kubernetes chooses one.")
            @Min(1)
            @Max(65_535)
            @Nullable
            Integer nodePort,

            @JsonPropertyDescription("Replaces spec.service.loadBalancerSourceRanges.") @Nullable
            List<String> loadBalancerSourceRanges) {}
}
