package io.redisclusterplus.api;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Pattern;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import io.fabric8.kubernetes.api.model.Affinity;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.HostAlias;
import io.fabric8.kubernetes.api.model.LocalObjectReference;
import io.fabric8.kubernetes.api.model.PodDNSConfig;
import io.fabric8.kubernetes.api.model.PodSecurityContext;
import io.fabric8.kubernetes.api.model.Toleration;
import io.fabric8.kubernetes.api.model.TopologySpreadConstraint;
import io.fabric8.kubernetes.api.model.Volume;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a user adds to the pods, in the shape of a pod template. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@JsonIgnoreProperties(ignoreUnknown = true)
public record PodOverrides(
        @JsonPropertyDescription("Labels and annotations.") @Nullable
        Metadata metadata,

        @JsonPropertyDescription("Fields of a pod's spec.") @Nullable
        Spec spec) {

    /** Those of the operator win. */
    @JsonInclude(JsonInclude.Include.NON_NULL)
    @JsonIgnoreProperties(ignoreUnknown = true)
    public record Metadata(
            @JsonPropertyDescription("More labels.") @Nullable
            Map<String, String> labels,

            @JsonPropertyDescription("More annotations.") @Nullable
            Map<String, String> annotations) {}

    /** Each has the name and the type that it has in a pod. */
    @JsonInclude(JsonInclude.Include.NON_NULL)
    @JsonIgnoreProperties(ignoreUnknown = true)
    public record Spec(
            @JsonPropertyDescription("The labels that a node must have.") @Nullable
            Map<String, String> nodeSelector,

            @JsonPropertyDescription("The taints that the pods put up with.") @Nullable
            List<Toleration> tolerations,

            @JsonPropertyDescription("Replaces the default, which prefers different zones.") @Nullable
            Affinity affinity,

            @JsonPropertyDescription("Replaces the default, which prefers different nodes.") @Nullable
            List<TopologySpreadConstraint> topologySpreadConstraints,

            @JsonPropertyDescription("The pods' PriorityClass.") @Nullable
            String priorityClassName,

            @JsonPropertyDescription("The pods' ServiceAccount. Its token is not mounted.") @Nullable
            String serviceAccountName,

            @JsonPropertyDescription("Beside those of the chart.") @Nullable
            List<LocalObjectReference> imagePullSecrets,

            @JsonPropertyDescription(
                    "Laid over the default. An empty one leaves the user and group ids to the cluster.")
            @Nullable
            PodSecurityContext securityContext,

            @JsonPropertyDescription("More containers. One named redis or sync is laid over that container.")
            @Size(max = 16)
            @ValidationRule(
                    value = "self.all(c, has(c.name) && (c.name in ['redis', 'sync'] || has(c.image)))",
                    message = "each needs a name and an image")
            @ValidationRule(
                    value = "self.all(c, !has(c.name) || !(c.name in ['redis', 'sync']) ||"
                            + " !(has(c.image) || has(c.command) || has(c.args) || (c.name == 'redis'"
                            + " && has(c.resources))))",
                    message = "the image, command and args of redis and sync cannot be set here, nor redis's resources")
            @Nullable
            List<Container> containers,

            @JsonPropertyDescription("More volumes, for those containers.") @Nullable
            List<Volume> volumes,

            @JsonPropertyDescription(
                    "Containers that run before Redis starts. They can mount its volume, which is called data.")
            @Size(max = 16)
            @ValidationRule(
                    value = "self.all(c, has(c.name) && has(c.image) && !(c.name in ['redis', 'sync']))",
                    message = "each needs an image, and a name other than redis and sync")
            @Nullable
            List<Container> initContainers,

            @JsonPropertyDescription(
                    "The pods' DNS policy. Proxies and backups must still resolve the cluster's Services.")
            @Pattern("^(ClusterFirst|ClusterFirstWithHostNet|Default|None)$")
            @Nullable
            String dnsPolicy,

            @JsonPropertyDescription("More name servers, search domains and resolver options.") @Nullable
            PodDNSConfig dnsConfig,

            @JsonPropertyDescription("More entries for /etc/hosts.") @Nullable
            List<HostAlias> hostAliases) {}
}
