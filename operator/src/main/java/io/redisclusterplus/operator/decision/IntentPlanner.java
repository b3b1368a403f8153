package io.redisclusterplus.operator.decision;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.api.Intent;
import io.redisclusterplus.wire.MemberReport;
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
 * the most data, and hands it on or stays master.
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
        if (Hibernation.begun(group)) {
            return Optional.empty();
        }
        if (intent.vacant()) {
            return LastMaster.staysOn(group, now)
                    ? Optional.of(reinstate(group, now))
                    : Election.successor(group, now).map(winner -> elect(group, winner, now));
        }
        if (group.importing()) {
            return MasterFailures.why(group)
                    .or(() -> Optional.of(Imports.CUT_OVER).filter(cause -> Imports.ends(group)))
                    .or(() -> Hibernation.reason(group))
                    .map(cause -> vacate(group, cause, now))
                    .or(() -> retime(group, now));
        }
        return MasterFailures.why(group)
                .or(() -> Hibernation.reason(group))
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

    /**
     * Nobody has been promoted, so its term goes on. So do its voters: new ones could not vote while it stalls, and so
     * could not vouch for it if it never came back.
     */
    private static Intent reinstate(SingleMasterGroup group, Instant now) {
        MemberState master = group.lastMaster().orElseThrow();
        return NextIntent.after(group.intent(), now)
                .calledOff("Redis on " + master.name() + " was too busy to step down", group.intent())
                .build();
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
        if (LastMaster.steppedDown(group)
                && group.isLastMaster(winner)
                && !group.importing()
                && !intent.cause().equals(Hibernation.CAUSE)) {
            MemberState heir = Election.heir(group);
            next.calledOff(
                    heir.equals(winner) ? "no replica was fit to take over" : heir.name() + " did not catch up in time",
                    intent);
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
