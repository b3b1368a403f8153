package io.redisclusterplus.operator.objects;

import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.PodTemplateSpec;
import io.fabric8.kubernetes.api.model.PodTemplateSpecBuilder;
import io.fabric8.kubernetes.api.model.apps.Deployment;
import io.fabric8.kubernetes.api.model.apps.DeploymentBuilder;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudgetSpecBuilder;
import io.redisclusterplus.api.Proxy;
import io.redisclusterplus.tls.Certificates;
import io.redisclusterplus.wire.GroupIdentity;
import io.redisclusterplus.wire.PodContract;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** The Deployment of a group's proxies, and their disruption budget. */
public final class Proxies {
    static final int SENTINEL_PORT = 26_379;

    private static final String FOLDER = "/etc/rcp";
    private static final long DEFAULT_MEMORY = 384 << 20;
    private static final long DEFAULT_CACHE = 64 << 20;
    private static final int MEMORY_PER_CACHE = 6;

    /** For the Service to stop sending it new connections, and then for its requests to end. */
    private static final int DRAIN_DELAY_SECONDS = 5;

    private static final int DRAIN_SECONDS = 30;

    private Proxies() {}

    /** A new pod is ready before an old one is told to stop. */
    public static Deployment deployment(Names names, Proxy proxy, Images images) {
        return new DeploymentBuilder()
                .withMetadata(names.metadata(names.proxy()))
                .withNewSpec()
                .withReplicas(names.resource().getSpec().hibernates() ? 0 : proxy.replicas())
                .withRevisionHistoryLimit(2)
                .withNewStrategy()
                .withType("RollingUpdate")
                .withNewRollingUpdate()
                .withNewMaxUnavailable(0)
                .withNewMaxSurge(1)
                .endRollingUpdate()
                .endStrategy()
                .withNewSelector()
                .withMatchLabels(names.proxySelector())
                .endSelector()
                .withTemplate(template(names, proxy, images))
                .endSpec()
                .build();
    }

    public static PodDisruptionBudget disruptionBudget(Names names) {
        return Workloads.disruptionBudget(
                names.metadata(names.proxy()),
                names.proxySelector(),
                new PodDisruptionBudgetSpecBuilder()
                        .withNewMaxUnavailable(1)
                        .withUnhealthyPodEvictionPolicy("AlwaysAllow"));
    }

    private static PodTemplateSpec template(Names names, Proxy proxy, Images images) {
        List<String> keys = new ArrayList<>(List.of(Credentials.PROXY_PASSWORD_KEY));
        long cache = proxy.cacheSize() == null
                ? DEFAULT_CACHE
                : proxy.cacheSize().getNumericalAmount().longValue();
        if (names.resource().getSpec().tls() != null) {
            keys.addAll(Certificates.FILES);
        }

        Container container = ContainerParts.restricted("proxy", images.proxy(), images)
                .withArgs(arguments(names, proxy, cache))
                .withPorts(
                        ContainerParts.port("redis", PodContract.REDIS_PORT),
                        ContainerParts.port("sentinel", SENTINEL_PORT),
                        ContainerParts.port("metrics", PodContract.HTTP_PORT))
                .withResources(ContainerParts.resources(
                        proxy.resources(),
                        RedisConfig.memoryLimit(proxy.resources())
                                .orElse(Math.max(DEFAULT_MEMORY, MEMORY_PER_CACHE * cache))))
                .withReadinessProbe(ContainerParts.probe(ContainerParts.get(PodContract.READY_PATH, false), 1, 3))
                .withLivenessProbe(ContainerParts.probe(ContainerParts.get(PodContract.LIVE_PATH, false), 10, 6))
                .withVolumeMounts(ContainerParts.mount("secrets", FOLDER))
                .build();
        return PodTemplateOverlay.onProxy(
                new PodTemplateSpecBuilder()
                        .withNewMetadata()
                        .withLabels(names.proxySelector())
                        .addToLabels("app.kubernetes.io/name", "rcp-proxy")
                        .addToLabels("app.kubernetes.io/instance", names.group())
                        .endMetadata()
                        .withSpec(PodTemplates.restricted(images, names.proxySelector())
                                .withTerminationGracePeriodSeconds(DRAIN_DELAY_SECONDS + DRAIN_SECONDS + 5L)
                                .withContainers(container)
                                .withVolumes(PodTemplates.secret(names, "secrets", keys))
                                .build())
                        .build(),
                names);
    }

    private static List<String> arguments(Names names, Proxy proxy, long cache) {
        List<String> arguments = new ArrayList<>(List.of(
                "--listen=0.0.0.0:" + PodContract.REDIS_PORT,
                "--http=0.0.0.0:" + PodContract.HTTP_PORT,
                "--backend=" + Services.MEMBERS.host(names) + ":" + PodContract.REDIS_PORT,
                "--only-backends",
                "--consistency=" + proxy.consistency(),
                "--cache-size=" + cache,
                "--threads=" + requireNonNullElse(proxy.threads(), 1),
                "--sentinel-listen=0.0.0.0:" + SENTINEL_PORT,
                "--max-lag-seconds=" + names.resource().getSpec().sync().maxLagSeconds(),
                "--user=" + new GroupIdentity(names.uid(), "").proxyUser(),
                "--password-file=" + FOLDER + "/" + Credentials.PROXY_PASSWORD_KEY,
                "--drain-delay=" + DRAIN_DELAY_SECONDS,
                "--drain-timeout=" + DRAIN_SECONDS));
        if (Services.PROXY.isWanted(names)) {
            arguments.add("--announce=" + Services.PROXY.host(names) + ":" + PodContract.REDIS_PORT);
        }
        // Kubernetes expands $(NAME) in arguments.
        Stream.of("mymaster", names.group(), proxy.sentinelMasterName())
                .filter(Objects::nonNull)
                .forEach(name -> arguments.add("--sentinel-master-name=" + ContainerParts.literal(name)));
        if (names.resource().getSpec().tls() != null) {
            arguments.addAll(List.of(
                    "--tls-dir=" + FOLDER,
                    "--backend-tls",
                    "--client-certificates=" + names.resource().getSpec().askedOfClients()));
        }
        return arguments;
    }
}
