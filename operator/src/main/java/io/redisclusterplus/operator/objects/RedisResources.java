package io.redisclusterplus.operator.objects;

import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.ResourceRequirements;
import io.redisclusterplus.api.Resources;
import io.redisclusterplus.api.WellKnown;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The CPU and memory of a Redis container, in a form that can be compared. */
public record RedisResources(ResourceRequirements given) {
    private static final List<String> KINDS = List.of("cpu", "memory");

    public static RedisResources wanted(Names names) {
        Resources asked = names.resource().getSpec().resources();
        ResourceRequirements wanted = ContainerParts.resources(asked, RedisConfig.memoryLimitOf(asked));
        // As the API server fills them in.
        wanted.getLimits().forEach(wanted.getRequests()::putIfAbsent);
        return new RedisResources(wanted);
    }

    public static RedisResources in(PodSpec pod) {
        return new RedisResources(pod.getContainers().stream()
                .filter(container -> container.getName().equals(WellKnown.REDIS_CONTAINER))
                .flatMap(container -> Stream.ofNullable(container.getResources()))
                .findFirst()
                .orElseGet(ResourceRequirements::new));
    }

    public long memoryLimit() {
        return Optional.ofNullable(given.getLimits().get("memory"))
                .map(RedisConfig::bytes)
                .orElse(Long.MAX_VALUE);
    }

    /** Such as {@code limits.memory=1073741824 requests.cpu=0.05}. */
    public String text() {
        return amounts().entrySet().stream()
                .map(amount -> amount.getKey() + "=" + amount.getValue().toPlainString())
                .collect(Collectors.joining(" "));
    }

    /** Whether it has these amounts, and perhaps others from a LimitRange. */
    public boolean includes(RedisResources other) {
        return amounts().entrySet().containsAll(other.amounts().entrySet());
    }

    /** Whether it has a limit that is new, or lower than before. */
    public boolean tighterThan(RedisResources before) {
        return given.getLimits().entrySet().stream()
                .anyMatch(limit -> Optional.ofNullable(before.given.getLimits().get(limit.getKey()))
                        .filter(earlier -> limit.getValue().compareTo(earlier) >= 0)
                        .isEmpty());
    }

    /** Kubernetes takes no limit off a running container. */
    public boolean dropsALimitOf(String earlierText) {
        return KINDS.stream()
                .anyMatch(kind -> earlierText.contains("limits." + kind + "=")
                        && !given.getLimits().containsKey(kind));
    }

    private Map<String, BigDecimal> amounts() {
        Map<String, BigDecimal> amounts = new TreeMap<>();
        Map.of("limits.", given.getLimits(), "requests.", given.getRequests())
                .forEach((part, quantities) -> quantities.forEach((kind, amount) -> {
                    if (KINDS.contains(kind)) {
                        amounts.put(part + kind, amount.getNumericalAmount().stripTrailingZeros());
                    }
                }));
        return amounts;
    }
}
