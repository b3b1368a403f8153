package io.redisclusterplus.operator.decision;

import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.MemberReport.Health;
import io.redisclusterplus.wire.MemberReport.RedisState;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One pod and its sidecar's last word.
 *
 * @param lastReport null if it has never answered this operator
 * @param silence the time since that report, or since the first question
 * @param tuning what the spec asks of this member
 */
public record MemberState(PodState pod, @Nullable MemberReport lastReport, Duration silence, Assignment.Tuning tuning) {
    /** A member that has not answered for this long is taken to be unreachable. */
    public static final Duration UNREACHABLE_AFTER = Duration.ofSeconds(1);

    public String name() {
        return pod.name();
    }

    public boolean silent() {
        return silence.compareTo(tuning.timeout().scale(UNREACHABLE_AFTER)) >= 0;
    }

    /** Its report, unless that is too old to go by. */
    public Optional<MemberReport> report() {
        return silent() ? Optional.empty() : Optional.ofNullable(lastReport);
    }

    /** Its report, if it was made after the member had carried out an assignment of that epoch or a later one. */
    Optional<MemberReport> reportSince(long epoch) {
        return report().filter(report ->
                report.assignment() != null && report.assignment().epoch() >= epoch);
    }

    public Optional<RedisState> redis() {
        return report().map(MemberReport::redis);
    }

    public boolean has(Health health) {
        return report().filter(report -> report.health() == health).isPresent();
    }

    /** Whether it is known to hold a complete copy and to answer. */
    boolean holdsData() {
        return !has(Health.HUNG) && redis().filter(RedisState::whole).isPresent();
    }

    /** False only when it is known to have nothing. */
    boolean mayHoldData() {
        return report().map(report -> switch (report.health()) {
                    case DOWN -> false;
                    case BUSY, HUNG -> true;
                    case STEADY, SHAKY ->
                        report.redis() == null
                                || report.redis().whole()
                                || report.redis().loading();
                })
                // A node that is cut off from the API server leaves its pods' status as it was.
                .orElse(pod.redisRunning()
                        || (lastReport != null
                                && lastReport.redis() != null
                                && lastReport.redis().whole()));
    }

    /** Whether the Services send it clients, and rightly. */
    public boolean serving() {
        return pod.ready()
                && !pod.terminating()
                && report().filter(MemberReport::ready).isPresent();
    }

    /** Whether it serves and follows the master. */
    public boolean inSync() {
        return serving() && redis().filter(RedisState::replicating).isPresent();
    }
}
