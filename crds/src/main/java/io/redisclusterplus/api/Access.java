package io.redisclusterplus.api;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicyPeer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Whom the NetworkPolicy admits, beside the group's own pods and the operator. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@JsonIgnoreProperties(ignoreUnknown = true)
public record Access(
        @JsonPropertyDescription("Who may reach Redis and the proxy. The default is every pod of this namespace.")
        @Nullable
        List<NetworkPolicyPeer> clients,

        @JsonPropertyDescription("Who may reach the metrics. The default is anyone.") @Nullable
        List<NetworkPolicyPeer> monitoring) {}
