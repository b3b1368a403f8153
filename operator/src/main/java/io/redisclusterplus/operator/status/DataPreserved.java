package io.redisclusterplus.operator.status;

import io.redisclusterplus.api.RedisClusterPlusStatus;
import io.redisclusterplus.operator.decision.ReplicaSet;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.Vitals;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The condition that tells of a loss. It stays false for a day, so that people and alerts get to see it. */
final class DataPreserved {
    static final String TYPE = "DataPreserved";
    private static final String DISCARDED = "WritesDiscarded";
    private static final Duration REMEMBER_LOSS = Duration.ofHours(24);

    private DataPreserved() {}

    static Verdict verdict(ReplicaSet group, Instant now) {
        String lostAt = group.whole().intent().dataLostAt();
        if (lostAt != null && isRecent(lostAt, now)) {
            return Verdict.no(
                    "StartedEmpty", "No copy of the data was left at " + lostAt + ", so the group started empty");
        }
        String discarded = group.members().stream()
                .flatMap(member -> Optional.ofNullable(member.lastReport())
                        .map(MemberReport::vitals)
                        .map(Vitals::discarded)
                        .map(words -> member.name() + " " + words)
                        .stream())
                .collect(Collectors.joining(". "));
        return discarded.isEmpty()
                ? Verdict.yes(
                        "NoLoss",
                        "In the last 24 hours the group has not started empty,"
                                + " and no member has discarded writes that the master lacked")
                : Verdict.no(DISCARDED, discarded);
    }

    /** A sidecar forgets what it has given up when its pod is replaced, and the status does not. */
    static Verdict remembering(Verdict present, @Nullable RedisClusterPlusStatus before, Instant now) {
        return Optional.ofNullable(before)
                .flatMap(status -> status.condition(TYPE))
                .filter(earlier -> present.holds()
                        && earlier.reason().equals(DISCARDED)
                        && isRecent(earlier.lastTransitionTime(), now))
                .map(earlier -> Verdict.no(DISCARDED, earlier.message()))
                .orElse(present);
    }

    private static boolean isRecent(String time, Instant now) {
        return Instant.parse(time).plus(REMEMBER_LOSS).isAfter(now);
    }
}
