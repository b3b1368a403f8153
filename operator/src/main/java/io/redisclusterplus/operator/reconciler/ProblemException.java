package io.redisclusterplus.operator.reconciler;

import io.fabric8.kubernetes.client.KubernetesClientException;
import io.redisclusterplus.operator.decision.Problem;

/** A step cannot be taken, for a reason that the user must hear. */
final class ProblemException extends RuntimeException {
    private final transient Problem problem;

    ProblemException(String reason, String message) {
        super(message);
        problem = new Problem(reason, message);
    }

    Problem problem() {
        return problem;
    }

    /** In the API server's own words, where it gave any. */
    static String why(KubernetesClientException refusal) {
        return refusal.getStatus() != null ? refusal.getStatus().getMessage() : refusal.toString();
    }
}
