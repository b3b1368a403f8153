package io.redisclusterplus.operator.objects;

import io.fabric8.kubernetes.api.model.ContainerBuilder;
import io.fabric8.kubernetes.api.model.ContainerPort;
import io.fabric8.kubernetes.api.model.ContainerPortBuilder;
import io.fabric8.kubernetes.api.model.EnvVar;
import io.fabric8.kubernetes.api.model.EnvVarBuilder;
import io.fabric8.kubernetes.api.model.HTTPGetAction;
import io.fabric8.kubernetes.api.model.HTTPGetActionBuilder;
import io.fabric8.kubernetes.api.model.Probe;
import io.fabric8.kubernetes.api.model.ProbeBuilder;
import io.fabric8.kubernetes.api.model.Quantity;
import io.fabric8.kubernetes.api.model.ResourceRequirements;
import io.fabric8.kubernetes.api.model.ResourceRequirementsBuilder;
import io.fabric8.kubernetes.api.model.VolumeMount;
import io.fabric8.kubernetes.api.model.VolumeMountBuilder;
import io.redisclusterplus.api.Resources;
import io.redisclusterplus.wire.PodContract;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** What the containers of members and proxies are made of. */
public final class ContainerParts {
    private ContainerParts() {}

    /** Kubernetes expands {@code $(NAME)} and {@code $$} in a container's command and arguments, but not in hooks. */
    static String literal(String argument) {
        return argument.replaceAll("\\$(?=[$(])", "$0$0");
    }

    public static ContainerBuilder restricted(String name, String image, Images images) {
        return new ContainerBuilder()
                .withName(name)
                .withImage(image)
                .withImagePullPolicy(images.pullPolicy())
                .withTerminationMessagePolicy("FallbackToLogsOnError")
                .withNewSecurityContext()
                .withAllowPrivilegeEscalation(false)
                .withReadOnlyRootFilesystem(true)
                .withNewCapabilities()
                .withDrop("ALL")
                .endCapabilities()
                .endSecurityContext();
    }

    static ResourceRequirements resources(@Nullable Resources resources, long memoryLimit) {
        Map<String, Quantity> requests = amounts(resources == null ? null : resources.requests());
        Map<String, Quantity> limits = amounts(resources == null ? null : resources.limits());
        limits.putIfAbsent("memory", quantity(memoryLimit));
        requests.putIfAbsent("memory", quantity(memoryLimit));
        if (!limits.containsKey("cpu")) {
            requests.putIfAbsent("cpu", new Quantity("50m"));
        }
        return new ResourceRequirementsBuilder()
                .withRequests(requests)
                .withLimits(limits)
                .build();
    }

    public static Map<String, Quantity> amounts(Resources.@Nullable Amounts given) {
        Map<String, Quantity> amounts = new TreeMap<>();
        if (given != null) {
            Optional.ofNullable(given.cpu()).ifPresent(cpu -> amounts.put("cpu", cpu));
            Optional.ofNullable(given.memory()).ifPresent(memory -> amounts.put("memory", memory));
            Optional.ofNullable(given.ephemeralStorage()).ifPresent(disk -> amounts.put("ephemeral-storage", disk));
        }
        return amounts;
    }

    static Probe probe(HTTPGetAction get, int periodSeconds, int failures) {
        return new ProbeBuilder()
                .withHttpGet(get)
                .withPeriodSeconds(periodSeconds)
                .withTimeoutSeconds(3)
                .withFailureThreshold(failures)
                .build();
    }

    static HTTPGetAction get(String path, boolean tls) {
        return new HTTPGetActionBuilder()
                .withScheme(tls ? "HTTPS" : "HTTP")
                .withPath(path)
                .withNewPort(PodContract.HTTP_PORT)
                .build();
    }

    static Quantity quantity(long bytes) {
        return new Quantity(bytes % (1 << 20) == 0 ? (bytes >> 20) + "Mi" : Long.toString(bytes));
    }

    static ContainerPort port(String name, int number) {
        return new ContainerPortBuilder()
                .withName(name)
                .withContainerPort(number)
                .withProtocol("TCP")
                .build();
    }

    static VolumeMount mount(String volume, String path) {
        return new VolumeMountBuilder().withName(volume).withMountPath(path).build();
    }

    static EnvVar field(String name, String path) {
        return new EnvVarBuilder()
                .withName(name)
                .withNewValueFrom()
                .withNewFieldRef("v1", path)
                .endValueFrom()
                .build();
    }
}
