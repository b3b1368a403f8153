package io.redisclusterplus.operator.kube;

import io.redisclusterplus.operator.objects.Images;
import io.redisclusterplus.operator.policy.TenantPolicy;
import io.smallrye.config.ConfigMapping;
import io.smallrye.config.WithDefault;
import java.util.List;
import java.util.Optional;

/** What the chart tells the operator, through {@code RCP_*} variables. */
@ConfigMapping(prefix = "rcp")
public interface OperatorConfig {
    String redisImage();

    String sidecarImage();

    String proxyImage();

    /** Backups run in it too. */
    String operatorImage();

    @WithDefault("IfNotPresent")
    String pullPolicy();

    Optional<List<String>> pullSecrets();

    /** The Lease that operator pods compete for, in their own namespace. Without one, this pod leads. */
    Optional<String> lease();

    String podName();

    /** Empty for all. */
    Optional<List<String>> watchNamespaces();

    /** Its own ServiceAccount. */
    @WithDefault("rcp-operator")
    String serviceAccount();

    @WithDefault("false")
    boolean strict();

    @WithDefault("true")
    boolean protectClusterBus();

    default TenantPolicy policy(String ownNamespace) {
        return new TenantPolicy(strict(), protectClusterBus(), ownNamespace, serviceAccount());
    }

    default Images images() {
        return new Images(
                redisImage(),
                sidecarImage(),
                proxyImage(),
                pullPolicy(),
                pullSecrets().orElse(List.of()));
    }
}
