package io.redisclusterplus.operator.status;

import io.fabric8.kubernetes.api.model.HasMetadata;
import io.redisclusterplus.api.GroupCondition;
import io.redisclusterplus.operator.decision.Problem;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;

/** A condition without its times. */
public record Verdict(boolean holds, String reason, String message) {
    public static Verdict yes(String reason, String message) {
        return new Verdict(true, reason, message);
    }

    public static Verdict no(String reason, String message) {
        return new Verdict(false, reason, message);
    }

    public static Verdict no(Problem problem) {
        return no(problem.reason(), problem.message());
    }

    /** The condition keeps its time from {@code before}, unless its status changes. */
    public GroupCondition asCondition(String type, HasMetadata resource, List<GroupCondition> before, Instant now) {
        String since = before.stream()
                .filter(earlier -> earlier.type().equals(type) && earlier.holds() == holds)
                .map(GroupCondition::lastTransitionTime)
                .findFirst()
                .orElse(now.truncatedTo(ChronoUnit.SECONDS).toString());
        long generation = resource.getMetadata().getGeneration();
        return new GroupCondition(type, holds ? "True" : "False", reason, message, generation, since);
    }
}
