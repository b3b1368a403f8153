package io.redisclusterplus.operator.status;

import io.redisclusterplus.operator.decision.Problem;

/** A condition without its times. */
record Verdict(boolean holds, String reason, String message) {
    static Verdict yes(String reason, String message) {
        return new Verdict(true, reason, message);
    }

    static Verdict no(String reason, String message) {
        return new Verdict(false, reason, message);
    }

    static Verdict no(Problem problem) {
        return no(problem.reason(), problem.message());
    }
}
