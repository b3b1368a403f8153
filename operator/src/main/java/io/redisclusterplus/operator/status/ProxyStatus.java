package io.redisclusterplus.operator.status;

import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.api.model.apps.Deployment;
import io.fabric8.kubernetes.api.model.apps.DeploymentStatus;
import io.redisclusterplus.api.Proxy;
import io.redisclusterplus.operator.decision.Problem;
import io.redisclusterplus.operator.objects.Names;
import java.util.Optional;
import java.util.stream.Stream;

/** What the status says of the proxies. */
public final class ProxyStatus {
    private ProxyStatus() {}

    public static Optional<Problem> problem(Names names, Proxy wanted, Optional<Deployment> deployment) {
        DeploymentStatus status = deployment
                .filter(found -> found.getStatus() != null
                        && found.getMetadata()
                                .getGeneration()
                                .equals(found.getStatus().getObservedGeneration()))
                .map(Deployment::getStatus)
                .orElse(null);
        if (status != null
                && Stream.of(status.getReplicas(), status.getUpdatedReplicas(), status.getReadyReplicas())
                        .allMatch(count -> requireNonNullElse(count, 0).equals(wanted.replicas()))) {
            return Optional.empty();
        }
        return Stream.ofNullable(status)
                .flatMap(known -> known.getConditions().stream())
                .filter(condition -> condition.getType().equals("ReplicaFailure")
                        || "ProgressDeadlineExceeded".equals(condition.getReason()))
                .findFirst()
                .map(condition -> new Problem("ProxyFailed", names.proxy() + ": " + condition.getMessage()))
                .or(() -> Optional.of(new Problem(
                        "ProxyStarting",
                        "Not every proxy is up to date and ready. See: kubectl get pods -l " + Names.PROXY_LABEL + "="
                                + names.group())));
    }
}
