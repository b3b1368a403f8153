package io.redisclusterplus.operator.kube;

import io.fabric8.kubernetes.client.KubernetesClientException;
import io.redisclusterplus.operator.decision.Problem;

/** A step cannot be taken, for a reason that the user must hear. */
public final class ProblemException extends RuntimeException {
    private final transient Problem problem;

    public ProblemException(String reason, String message) {
        super(message);
        problem = new Problem(reason, message);
    }

    public ProblemException(Problem problem) {
        this(problem.reason(), problem.message());
    }

    public Problem problem() {
        return problem;
    }

    /** In the API server's own words, where it gave any. */
    public static String why(KubernetesClientException refusal) {
        return refusal.getStatus() != null
                ? refusal.getStatus().getMessage()
                : "The API server did not answer: " + Problem.rootOf(refusal);
    }
}
