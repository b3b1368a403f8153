package io.redisclusterplus.e2e.cluster;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** A cluster whose kubeconfig the user named. Neither {@code KUBECONFIG} nor {@code ~/.kube} is ever looked at. */
final class NamedCluster implements Cluster {
    private final Path kubeconfig;
    private final String registry = Clusters.setting("REGISTRY", "");

    NamedCluster(String file) {
        kubeconfig = Path.of(file);
        if (!Files.isRegularFile(kubeconfig)) {
            throw new IllegalArgumentException("E2E_KUBECONFIG must name a kubeconfig file, and is '" + file + "'");
        }
        if (!kubectl("get", "deployments", "-A", "-l", "app.kubernetes.io/name=rcp-operator", "-o", "name")
                .isEmpty()) {
            throw new IllegalStateException("That cluster has the operator already, and the tests stop and replace it");
        }
        installChart();
    }

    @Override
    public Path kubeconfig() {
        return kubeconfig;
    }

    @Override
    public String redisImage() {
        return Clusters.setting("E2E_REDIS_IMAGE", Cluster.super.redisImage());
    }

    @Override
    public String laterImage() {
        return Clusters.setting("E2E_LATER_IMAGE", Cluster.super.laterImage());
    }

    /** Without a registry, the nodes must have the archives in dist/ loaded. */
    @Override
    public List<String> chartValues() {
        return List.of("--set", "redis.image=" + redisImage() + (registry.isEmpty() ? "" : ",registry=" + registry));
    }

    @Override
    public void close() {
        helm("uninstall", "rcp", "-n", "rcp-system", "--ignore-not-found");
    }
}
