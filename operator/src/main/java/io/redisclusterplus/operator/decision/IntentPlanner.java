package io.redisclusterplus.operator.decision;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.api.Intent;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.MemberReport.Health;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Moves a group's intent on. A master is never replaced in one step:
 *
 * <ol>
 *   <li>The post is declared vacant. On hearing that, the master holds its writes and steps down, and the voters stop
 *       renewing its permit, so one that does not hear is fenced all the same.
 *   <li>{@link Election} waits until it can write no more, and picks the member with the most data.
 * </ol>
 *
 * Failover and switchover differ only in what starts them, and a vacancy by mistake loses nothing: the old master has
 * the most data, and hands it on or is chosen again.
 */
@RecordBuilder.Include(Intent.Leader.class)
final class IntentPlanner {
    private IntentPlanner() {}

    static Optional<Intent> next(SingleMasterGroup group, Instant now) {
        Intent intent = group.intent();
        long newest = group.whole().newestEpoch();
        if (newest > intent.epoch()) {
            // Saved only if the status really was lost. If this operator is merely behind, the lock refuses it.
            return Optional.of(new NextIntent(newest + 1, now)
                    .vacant()
                    .cause("the saved intent was lost")
                    .build());
        }
        if (intent.vacant()) {
            return Election.successor(group, now).map(winner -> elect(group, winner, now));
        }
        if (group.importing()) {
            return whyLost(group)
                    .or(() -> Optional.of(Imports.CUT_OVER).filter(cause -> Imports.ends(group)))
                    .map(cause -> vacate(group, cause, now))
                    .or(() -> retime(group, now));
        }
        return whyLost(group)
                .or(() -> Switchovers.reason(group, now))
                .map(cause -> vacate(group, cause, now))
                .or(() -> Voters.revised(group, now).map(voters -> amend(group, voters, intent.requested(), now)))
                .or(() -> retime(group, now))
                .or(() -> intent.requested() != null && !intent.requested().equals(group.requested())
                        ? Optional.of(amend(group, intent.voters(), null, now))
                        : Optional.empty());
    }

    private static Optional<Intent> retime(SingleMasterGroup group, Instant now) {
        Intent intent = group.intent();
        return Objects.equals(PermitTimeouts.next(group, now), intent.timeouts())
                ? Optional.empty()
                : Optional.of(amend(group, intent.voters(), intent.requested(), now));
    }

    private static Optional<String> whyLost(SingleMasterGroup group) {
        Intent.Leader leader = requireNonNull(group.intent().master());
        MemberState master = group.master().orElse(null);
        if (master == null) {
            return Optional.of("the pod " + leader.name() + " is gone");
        }
        MemberReport report = master.reportSince(leader.term()).orElse(null);
        if (report != null && processIsDead(report, leader)) {
            return Optional.of("Redis stopped on " + leader.name());
        }
        if (master.silent() && !master.pod().redisRunning()) {
            return Optional.of(leader.name() + " stopped");
        }
        // With nobody to take over, a vacancy would only stop a master that may be well.
        if (group.others().stream().noneMatch(MemberState::holdsData)) {
            return Optional.empty();
        }
        if (master.has(Health.HUNG)) {
            return Optional.of("Redis on " + leader.name() + " is frozen");
        }
        boolean seenByPeers =
                group.others().stream().flatMap(peer -> peer.report().stream()).anyMatch(MemberReport::seesMaster);
        return master.silent() && !(seenByPeers && master.pod().ready())
                ? Optional.of(leader.name() + " does not answer")
                : Optional.empty();
    }

    static boolean processIsDead(MemberReport report, Intent.Leader leader) {
        return report.health() == Health.DOWN
                || (report.redis() != null && !report.redis().runId().equals(leader.runId()));
    }

    private static Intent vacate(SingleMasterGroup group, String cause, Instant now) {
        Intent intent = group.intent();
        String requested = Rollout.requestIsDue(group) ? group.requested() : intent.requested();
        return NextIntent.after(intent, now)
                .vacant()
                .cause(cause)
                .requested(requested)
                .build();
    }

    private static Intent elect(SingleMasterGroup group, MemberState winner, Instant now) {
        Intent intent = group.intent();
        long term = intent.epoch() + 1;
        MemberReport.RedisState redis = winner.redis().orElseThrow();
        PodState pod = winner.pod();
        boolean following = Imports.goesOn(group, redis);
        Intent.Leader leader = LeaderBuilder.builder()
                .name(pod.name())
                .podUid(pod.uid())
                .host(requireNonNull(pod.host()))
                .runId(redis.runId())
                .term(term)
                .baseId(redis.replicationId())
                .baseOffset(redis.offset())
                .following(following)
                .build();
        NextIntent next = NextIntent.after(intent, now)
                .master(leader)
                .voters(following ? List.of() : Voters.first(group, winner, term))
                .timeouts(PermitTimeouts.first(group));
        if (!group.started()) {
            return next.cause("the group is new").build();
        }
        return (redis.whole() || following ? next : next.dataLostNow()).build();
    }

    private static Intent amend(
            SingleMasterGroup group, List<Intent.Voter> voters, @Nullable String requested, Instant now) {
        return NextIntent.after(group.intent(), now)
                .voters(voters)
                .requested(requested)
                .timeouts(PermitTimeouts.next(group, now))
                .build();
    }
}
