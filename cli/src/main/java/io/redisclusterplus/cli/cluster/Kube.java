package io.redisclusterplus.cli.cluster;

import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.api.model.NamedContext;
import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientBuilder;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.fabric8.kubernetes.client.dsl.Resource;
import io.fabric8.kubernetes.client.dsl.base.PatchContext;
import io.fabric8.kubernetes.client.dsl.base.PatchType;
import io.redisclusterplus.api.RedisClusterPlus;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One namespace of one cluster, chosen as kubectl would choose them. */
public record Kube(KubernetesClient client, String namespace, Kubectl kubectl) implements AutoCloseable {

    private static final String DNS_LABEL = "[a-z0-9]([-a-z0-9]{0,61}[a-z0-9])?";
    private static final Duration POLL = Duration.ofMillis(300);

    public static Kube connect(@Nullable Path kubeconfig, @Nullable String context, @Nullable String namespace) {
        Config config = config(kubeconfig, context);
        if (config.getCurrentContext() == null && System.getenv("KUBERNETES_SERVICE_HOST") == null) {
            throw new FailureException("no cluster is chosen. Set KUBECONFIG, or give --kubeconfig or --context");
        }
        config.setRequestRetryBackoffLimit(1);
        String chosen = namespace != null && !namespace.isEmpty()
                ? namespace
                : requireNonNullElse(config.getNamespace(), "default");
        if (!chosen.matches(DNS_LABEL)) {
            throw new FailureException("\"" + chosen + "\" is not the name of a namespace");
        }
        return new Kube(
                new KubernetesClientBuilder().withConfig(config).build(), chosen, new Kubectl(kubeconfig, context));
    }

    /** Fabric8 would go on with the current context where the file or the context that was asked for is missing. */
    public static Config config(@Nullable Path kubeconfig, @Nullable String context) {
        if (kubeconfig != null) {
            if (!Files.isRegularFile(kubeconfig)) {
                throw new FailureException("the kubeconfig " + kubeconfig + " does not exist");
            }
            System.setProperty(Config.KUBERNETES_KUBECONFIG_FILE, kubeconfig.toString());
        }
        Config config;
        try {
            config = Config.autoConfigure(context);
        } catch (RuntimeException e) {
            throw new FailureException(
                    "the kubeconfig cannot be read: "
                            + String.valueOf(e.getMessage()).lines().findFirst().orElse(""),
                    e);
        }
        NamedContext current = config.getCurrentContext();
        if (context != null && (current == null || !context.equals(current.getName()))) {
            throw new FailureException("context \"" + context + "\" does not exist");
        }
        return config;
    }

    public List<RedisClusterPlus> groups(boolean everywhere) {
        var all = client.resources(RedisClusterPlus.class);
        try {
            return (everywhere
                            ? all.inAnyNamespace().list()
                            : all.inNamespace(namespace).list())
                    .getItems();
        } catch (KubernetesClientException e) {
            throw e.getCode() == 404
                    ? new FailureException(
                            "this cluster has no RedisClusterPlus resource. Install the operator's chart", e)
                    : e;
        }
    }

    /** The group of that name, which may start with {@code rcp/}; without one, the namespace's only group. */
    public RedisClusterPlus group(@Nullable String given) {
        if (given == null) {
            List<RedisClusterPlus> all = groups(false);
            if (all.size() != 1) {
                throw new FailureException(
                        all.isEmpty()
                                ? "there is no RedisClusterPlus in the namespace " + namespace
                                : "name one of these groups: "
                                        + String.join(
                                                ", ",
                                                all.stream()
                                                        .map(it ->
                                                                it.getMetadata().getName())
                                                        .toList()));
            }
            return all.getFirst();
        }
        String name = given.replaceFirst("^(rcp|redisclusterplus(es)?(\\.redisclusterplus\\.io)?)/", "");
        return Optional.of(name)
                .filter(it -> it.matches(DNS_LABEL))
                .map(it -> resource(it).get())
                .orElseThrow(() -> new FailureException(
                        "RedisClusterPlus \"" + name + "\" not found in the namespace " + namespace));
    }

    public Resource<RedisClusterPlus> resource(String name) {
        return client.resources(RedisClusterPlus.class).inNamespace(namespace).withName(name);
    }

    /** Annotations are how the operator is asked to act. */
    public RedisClusterPlus annotate(RedisClusterPlus group, String key, String value) {
        String change = client.getKubernetesSerialization()
                .asJson(Map.of("metadata", Map.of("annotations", Map.of(key, value))));
        return client.resource(group).patch(PatchContext.of(PatchType.JSON_MERGE), change);
    }

    /** Looks until there is a result, or the time is up. */
    public static <T> Optional<T> await(Duration timeout, Supplier<Optional<T>> look) throws InterruptedException {
        long start = System.nanoTime();
        Optional<T> result = look.get();
        while (result.isEmpty() && System.nanoTime() - start < timeout.toNanos()) {
            Thread.sleep(POLL);
            result = look.get();
        }
        return result;
    }

    @Override
    public void close() {
        client.close();
    }
}
