package io.redisclusterplus.operator.decision;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.api.Intent;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.MemberReport.Health;
import io.redisclusterplus.wire.PodContract;
import io.redisclusterplus.wire.Vitals;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** When a master counts as lost. One that is slow does not, since a failover would only move its slow clients. */
final class MasterFailures {

    /** A chosen master that stalls this long is passed over, since writes wait and it has none of its own to lose. */
    static final Duration BRIEF_STALL = Duration.ofSeconds(2);

    private MasterFailures() {}

    /** Why the master counts as lost, or the last master while there is none. */
    static Optional<String> why(SingleMasterGroup group) {
        Intent.Leader leader = requireNonNull(group.intent().master());
        MemberState master = group.lastMaster().orElse(null);
        if (master == null) {
            return Optional.of("the pod " + leader.name() + " is gone");
        }
        if (master.reportSince(leader.term())
                .filter(report -> processIsDead(report, leader))
                .isPresent()) {
            return Optional.of("Redis stopped on " + leader.name());
        }
        if (master.silent() && !master.pod().redisRunning()) {
            return Optional.of(leader.name() + " stopped");
        }
        List<MemberState> others = group.members(member -> !member.equals(master));
        // With nobody to take over, a vacancy would only stop a master that may be well.
        if (others.stream().noneMatch(MemberState::holdsData)) {
            return Optional.empty();
        }
        boolean seenByPeers =
                others.stream().flatMap(peer -> peer.report().stream()).anyMatch(MemberReport::seesMaster);
        return master.silent() && !(seenByPeers && master.pod().ready())
                ? Optional.of(leader.name() + " does not answer")
                : whyStalled(master, leader, others);
    }

    private static Optional<String> whyStalled(MemberState master, Intent.Leader leader, List<MemberState> others) {
        if (master.has(Health.HUNG)) {
            return Optional.of("Redis on " + leader.name() + " is frozen");
        }
        if (others.stream().noneMatch(MemberState::fitToLead)) {
            return Optional.empty();
        }
        if (master.stalledFor(PodContract.LONGEST_SCRIPT)) {
            return Optional.of("Redis on " + leader.name()
                    + (master.refuses(Vitals.Refusal.SCRIPT)
                            ? " is stuck in a script"
                            : " refuses its sidecar's commands"));
        }
        boolean yetToBePromoted = master.report()
                .map(MemberReport::assignment)
                .filter(applied -> applied.epoch() < leader.term())
                .isPresent();
        return yetToBePromoted && master.stalledFor(BRIEF_STALL)
                ? Optional.of("Redis on " + leader.name() + " stalled before it could take over")
                : Optional.empty();
    }

    static boolean processIsDead(MemberReport report, Intent.Leader leader) {
        return report.health() == Health.DOWN
                || (report.redis() != null && !report.redis().runId().equals(leader.runId()));
    }
}
