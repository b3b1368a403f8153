package io.redisclusterplus.operator.status;

import io.redisclusterplus.operator.decision.Problem;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What a pass met outside the pods.
 *
 * @param problems these keep the group from being ready
 * @param lesser so do these, but anything about the members is said first
 * @param notInEffect why each field of the spec that is not in effect is not
 */
public record ReconcileProblems(
        List<Problem> problems, List<Problem> lesser, Map<String, String> notInEffect, Optional<TokenStatus> token) {}
