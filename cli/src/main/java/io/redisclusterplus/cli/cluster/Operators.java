package io.redisclusterplus.cli.cluster;

import io.fabric8.kubernetes.api.model.EnvVar;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.fabric8.kubernetes.client.readiness.Readiness;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Finds the operator's pods.
 *
 * @param namespace where to look; null for the usual one, and then everywhere
 */
public record Operators(Kube kube, @Nullable String namespace) {
    private static final String USUAL_NAMESPACE = "rcp-system";
    private static final String LABEL = "app.kubernetes.io/name=rcp-operator";

    /** A ready pod, and of several releases one that watches the chosen namespace. */
    public Optional<Pod> ready() {
        Optional<Pod> usual = Optional.empty();
        try {
            usual = best(inOneNamespace());
            return namespace != null || usual.filter(this::watches).isPresent() ? usual : best(everywhere());
        } catch (KubernetesClientException e) {
            if (e.getCode() == 403 && usual.isPresent()) {
                return usual;
            }
            throw e;
        }
    }

    /** The pods that watch the chosen namespace, ready or not. */
    public List<Pod> all() {
        List<Pod> usual = inOneNamespace().stream().filter(this::watches).toList();
        return namespace != null || !usual.isEmpty()
                ? usual
                : everywhere().stream().filter(this::watches).toList();
    }

    private List<Pod> inOneNamespace() {
        return kube.client()
                .pods()
                .inNamespace(namespace != null ? namespace : USUAL_NAMESPACE)
                .withLabelSelector(LABEL)
                .list()
                .getItems();
    }

    private List<Pod> everywhere() {
        return kube.client()
                .pods()
                .inAnyNamespace()
                .withLabelSelector(LABEL)
                .list()
                .getItems();
    }

    private Optional<Pod> best(List<Pod> pods) {
        return pods.stream()
                .filter(pod -> Readiness.isPodReady(pod) && !pod.isMarkedForDeletion())
                .max(Comparator.comparing(this::watches));
    }

    private boolean watches(Pod operator) {
        return operator.getSpec().getContainers().stream()
                .flatMap(container -> container.getEnv().stream())
                .filter(variable -> variable.getName().equals("QUARKUS_OPERATOR_SDK_NAMESPACES"))
                .map(EnvVar::getValue)
                .allMatch(watched -> List.of(watched.split(",")).contains(kube.namespace()));
    }
}
