package io.redisclusterplus.operator.decision;

import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.MemberReport.Health;
import io.redisclusterplus.wire.MemberReport.RedisState;
import io.redisclusterplus.wire.Vitals;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One pod and its sidecar's last word.
 *
 * @param lastReport null if it has never answered this operator
 * @param silence the time since that report, or since the first one was due
 * @param tuning what the spec asks of this member
 * @param linkError its sidecar's address, and why that does not answer; null while it may still be starting
 */
public record MemberState(
        PodState pod,
        @Nullable MemberReport lastReport,
        Duration silence,
        Assignment.Tuning tuning,
        @Nullable String linkError) {
    MemberState with(@Nullable MemberReport report, Duration silentFor) {
        return new MemberState(pod, report, silentFor, tuning, linkError);
    }

    public String name() {
        return pod.name();
    }

    public boolean silent() {
        return silence.compareTo(tuning.timeout().scale(OperatorTimings.UNREACHABLE_AFTER)) >= 0;
    }

    /** Whether its pod keeps a name in the StatefulSet, and is of no use as a master's successor. */
    boolean stuck() {
        boolean gettingNowhere = !beingFilled()
                && !holdsData()
                && redis().filter(RedisState::loading).isEmpty();
        return pod.slowToStop()
                || (pod.slowToStart() && gettingNowhere)
                || (silent() && silence.compareTo(PodState.SLOW) >= 0);
    }

    boolean beingFilled() {
        return report().filter(report -> report.filling().active() && report.problem() == null)
                .isPresent();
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

    /** Its report, if its sidecar has heard of that epoch, though it may still be waiting for Redis. */
    Optional<MemberReport> reportKnowingOf(long epoch) {
        return vitals().filter(vitals -> vitals.epoch() >= epoch).isPresent() ? report() : reportSince(epoch);
    }

    public Optional<Vitals> vitals() {
        return report().map(MemberReport::vitals);
    }

    public boolean refuses(Vitals.Refusal reason) {
        return vitals().filter(vitals -> vitals.refusal() == reason).isPresent();
    }

    public boolean diskIs(Vitals.Disk state) {
        return vitals().filter(vitals -> vitals.disk() == state).isPresent();
    }

    /** The memory limit that a fork needs, or 0 if there is room for one. */
    public long limitForFork() {
        return vitals().map(Vitals::limitForFork).orElse(0L);
    }

    /** Whether its Redis has run no command for that long, at a failover timeout of one second. */
    public boolean stalledFor(Duration time) {
        return vitals().map(Vitals::stalledSeconds).orElse(0L)
                >= tuning.timeout().scale(time).toSeconds();
    }

    /** Whether its Redis is answering, if perhaps slowly. */
    boolean responsive() {
        return has(Health.STEADY) || has(Health.SHAKY);
    }

    /** Whether it could take over the master's job now, and would take writes. */
    boolean fitToLead() {
        return responsive() && holdsData() && !refuses(Vitals.Refusal.DISK);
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
