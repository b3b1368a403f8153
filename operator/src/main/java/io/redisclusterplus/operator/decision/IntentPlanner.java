package io.redisclusterplus.operator.decision;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.api.Intent;
import io.redisclusterplus.api.Intent.Reason;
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
 *       renewing its write lease, so one that does not hear is fenced all the same.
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
            return Optional.of(Intents.afresh(newest + 1, now)
                    .vacant(true)
                    .reason(Reason.IntentLost)
                    .cause("the saved intent was lost")
                    .build());
        }
        if (Hibernation.begun(group)) {
            return Optional.empty();
        }
        if (intent.vacant()) {
            return fill(group, now);
        }
        Optional<Intent> vacancy = MasterFailures.why(group)
                .map(why -> vacate(group, Reason.Failover, why, now))
                .or(() -> Imports.ends(group)
                        ? Optional.of(vacate(group, Reason.CutOver, "the import was cut over", now))
                        : Optional.empty())
                .or(() -> Hibernation.isDue(group)
                        ? Optional.of(vacate(group, Reason.Hibernation, "the group was put into hibernation", now))
                        : Optional.empty());
        if (group.importing()) {
            return vacancy.or(() -> retime(group, now));
        }
        return vacancy.or(() -> Switchovers.why(group, now).map(why -> vacate(group, Reason.Switchover, why, now)))
                .or(() -> Voters.revised(group).map(voters -> amend(group, voters, intent.requested(), now)))
                .or(() -> retime(group, now))
                .or(() -> intent.requested() != null && !intent.requested().equals(group.requested())
                        ? Optional.of(amend(group, intent.voters(), null, now))
                        : Optional.empty());
    }

    private static Optional<Intent> fill(SingleMasterGroup group, Instant now) {
        if (LastMaster.staysOn(group)) {
            // Nobody has been promoted, so its term goes on. So do its voters: new ones could not vote while it stalls,
            // and so could not vouch for it if it never came back.
            String why = "Redis on " + group.lastMaster().orElseThrow().name() + " was too busy to step down";
            return Optional.of(callOff(Intents.after(group.intent(), now), why).build());
        }
        return group.election(now).winner().map(winner -> elect(group, winner, now));
    }

    /** {@code next} still has the cause of the vacancy. */
    private static IntentBuilder callOff(IntentBuilder next, String why) {
        return next.calledOffAt(next.since())
                .reason(Reason.CalledOff)
                .cause("a handover was called off: " + why + ". It began because " + next.cause());
    }

    private static Optional<Intent> retime(SingleMasterGroup group, Instant now) {
        Intent intent = group.intent();
        return Objects.equals(LeaseTimeouts.next(group), intent.timeouts())
                ? Optional.empty()
                : Optional.of(amend(group, intent.voters(), intent.requested(), now));
    }

    private static Intent vacate(SingleMasterGroup group, Reason reason, String cause, Instant now) {
        Intent intent = group.intent();
        String requested = Rollout.requestIsDue(group) ? group.requested() : intent.requested();
        return Intents.after(intent, now)
                .vacant(true)
                .reason(reason)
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
        IntentBuilder next = Intents.after(intent, now)
                .master(leader)
                .voters(following ? List.of() : Voters.first(group, winner, term))
                .timeouts(LeaseTimeouts.first(group));
        if (!group.started()) {
            return next.reason(Reason.NewGroup).cause("the group is new").build();
        }
        if (LastMaster.steppedDown(group)
                && group.isLastMaster(winner)
                && !group.importing()
                && intent.reason() != Reason.Hibernation) {
            MemberState heir = Election.heir(group);
            callOff(
                    next,
                    heir.equals(winner)
                            ? "no replica was fit to take over"
                            : heir.name() + " did not catch up in time");
        }
        return (redis.whole() || following ? next : Intents.withDataLost(next, now)).build();
    }

    private static Intent amend(
            SingleMasterGroup group, List<Intent.Voter> voters, @Nullable String requested, Instant now) {
        return Intents.after(group.intent(), now)
                .voters(voters)
                .requested(requested)
                .timeouts(LeaseTimeouts.next(group))
                .build();
    }
}
