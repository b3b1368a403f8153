package io.redisclusterplus.e2e.cluster;

import java.util.Optional;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;

/** Gives tests one cluster for the whole run, of the kind that {@code E2E_CLUSTER} names, and ends it afterwards. */
public final class Clusters implements ParameterResolver {
    @Override
    public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
        return parameter.getParameter().getType() == Cluster.class;
    }

    @Override
    public Object resolveParameter(ParameterContext parameter, ExtensionContext context) {
        return context.getRoot()
                .getStore(ExtensionContext.Namespace.GLOBAL)
                .getOrComputeIfAbsent(Cluster.class, type -> start());
    }

    private static Cluster start() {
        String kubeconfig = setting("E2E_KUBECONFIG", "");
        return switch (setting("E2E_CLUSTER", kubeconfig.isEmpty() ? "auto" : "kubeconfig")) {
            case "kubeconfig" -> new NamedCluster(kubeconfig);
            case "k3s" -> new K3sCluster();
            case "sandbox" -> new Sandbox();
            case "auto" -> K3sCluster.canPull() ? new K3sCluster() : new Sandbox();
            default -> throw new IllegalArgumentException("E2E_CLUSTER must be sandbox, k3s or kubeconfig");
        };
    }

    static String setting(String name, String otherwise) {
        return Optional.ofNullable(System.getenv(name))
                .filter(value -> !value.isEmpty())
                .orElse(otherwise);
    }
}
