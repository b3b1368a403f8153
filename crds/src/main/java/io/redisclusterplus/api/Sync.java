package io.redisclusterplus.api;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import io.fabric8.kubernetes.api.model.Quantity;
import org.jspecify.annotations.Nullable;

/** How replicas are filled. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@JsonIgnoreProperties(ignoreUnknown = true)
@ValidationRule(
        value = "!has(self.transport) || self.transport != 'RDMA' || has(self.rdma)",
        fieldPath = ".rdma",
        message = "is needed when transport is RDMA, because it gives the pods their device")
public record Sync(
        @JsonPropertyDescription("Auto uses RDMA where it works. Elsewhere it uses TCP, or lets a lone joiner on a"
                + " fast link sync directly, and says why in the RdmaActive condition. RDMA never falls back."
                + " A change applies to the next fill.")
        @Default("Auto")
        Policy transport,

        @JsonPropertyDescription("The most memory that a mapping table may take, from 8Mi to 2Gi. Larger data slides"
                + " through it. The sidecar's memory limit is this plus 160Mi.")
        @Default("256Mi")
        @ValidationRule(
                value = "type(self) == int ? self >= 8388608 && self <= 2147483648 : isQuantity(self)"
                        + " && !quantity(self).isLessThan(quantity('8Mi'))"
                        + " && !quantity(self).isGreaterThan(quantity('2Gi'))",
                message = "must be an amount from 8Mi to 2Gi")
        Quantity tableSize,

        @JsonPropertyDescription("The lag limit. A replica stops serving reads when it may lack a write that is older"
                + " than this many seconds.")
        @Default("10")
        @Min(2)
        @Max(3600)
        Integer maxLagSeconds,

        @JsonPropertyDescription("Gives the sidecars an RDMA device. Needs a device plugin on the nodes.") @Nullable
        Rdma rdma) {

    /** Which transports may be used. */
    public enum Policy {
        @JsonProperty("Auto")
        AUTO,
        RDMA,
        TCP
    }

    /** Where the device comes from. */
    @JsonInclude(JsonInclude.Include.NON_NULL)
    @JsonIgnoreProperties(ignoreUnknown = true)
    public record Rdma(
            @JsonPropertyDescription("The device plugin's resource, such as rdma/hca_shared_devices_a for a shared"
                    + " device or nvidia.com/sriov_rdma for SR-IOV. Each sidecar asks for one.")
            @Required
            @Size(max = 253)
            @ValidationRule(
                    value = "self.matches('^" + Auth.DNS_NAME + "/[A-Za-z0-9]([-A-Za-z0-9_.]{0,61}[A-Za-z0-9])?$')"
                            + " && !self.contains('kubernetes.io/') && !self.startsWith('requests.')",
                    message = "must be a device plugin's resource, such as rdma/hca_shared_devices_a")
            String resourceName,

            @JsonPropertyDescription("The Multus NetworkAttachmentDefinition that carries RDMA, as NAME or"
                    + " NAMESPACE/NAME. Leave it out only if the pod's own address belongs to the device.")
            @Size(max = 317)
            @ValidationRule(
                    value = "self.matches('^([a-z0-9]([-a-z0-9]*[a-z0-9])?/)?" + Auth.DNS_NAME + "$')",
                    message = "must be NAME or NAMESPACE/NAME of a NetworkAttachmentDefinition")
            @Nullable
            String network,

            @JsonPropertyDescription("Lifts the memlock limit, by running the sidecar as root with IPC_LOCK as its only"
                    + " capability, and with shards or volumes DAC_OVERRIDE too. The namespace must allow"
                    + " privileged pods. Without it, the table is cut to fit the"
                    + " container runtime's limit, which is usually 8Mi.")
            @Default("false")
            boolean lockMemory) {}
}
