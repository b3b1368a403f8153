package io.redisclusterplus.operator.observe;

import io.fabric8.kubernetes.api.model.Pod;
import io.redisclusterplus.api.WellKnown;
import io.redisclusterplus.operator.decision.Problem;
import io.redisclusterplus.wire.PodContract;
import java.util.List;
import java.util.Optional;

/**
 * Members that run the sidecar of release 0.1.0. The operator can neither hear nor fence them, so it changes nothing in
 * their group. They keep their assignments and go on serving.
 */
public final class UnsupportedPods {
    private UnsupportedPods() {}

    /** Release 0.1.0 set no such variable, and release 0.2.0 could be given the earlier image. */
    public static boolean includes(Pod pod) {
        return pod.getSpec().getContainers().stream()
                .filter(container -> container.getName().equals(WellKnown.SIDECAR_CONTAINER))
                .anyMatch(sidecar -> sidecar.getImage().matches(".*:0\\.1\\.0(@.*)?")
                        || sidecar.getEnv().stream()
                                .noneMatch(variable -> variable.getName().equals(PodContract.REDIS_MEMORY_LIMIT)));
    }

    /** Why a group with those pods is left alone, if it is. */
    public static Optional<Problem> among(List<Pod> pods) {
        return pods.stream()
                .filter(UnsupportedPods::includes)
                .map(pod -> pod.getMetadata().getName())
                .min(String::compareTo)
                .map(pod -> new Problem(
                        "UpgradeRequired",
                        pod + " runs the sidecar of release 0.1.0, so this operator leaves the group as it is, and"
                                + " cannot fail it over. Upgrade through 0.2.0: install that release with its own"
                                + " images, wait until the group is ready, and then upgrade again"));
    }
}
