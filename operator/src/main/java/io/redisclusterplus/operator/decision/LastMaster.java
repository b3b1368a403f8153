package io.redisclusterplus.operator.decision;

import io.redisclusterplus.api.Intent;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.MemberReport.Vote;
import java.util.List;

/** What has become of the last master during a vacancy. It goes only by reports made since that was declared. */
final class LastMaster {

    private LastMaster() {}

    /** Whether the last master can write no more: it says so, it is dead, or its write lease has run out. */
    static boolean cannotWrite(SingleMasterGroup group) {
        Intent.Leader last = group.intent().master();
        if (last == null) {
            return group.isNew()
                    || group.members().stream()
                            .allMatch(member -> !member.mayHoldData() || takesNoWrites(group, member));
        }
        boolean dead = group.lastMaster()
                .flatMap(master -> master.reportSince(group.intent().epoch()))
                .filter(report -> MasterFailures.processIsDead(report, last))
                .isPresent();
        return last.following() || dead || steppedDown(group) || (!isWell(group) && isFenced(group, last));
    }

    private static boolean takesNoWrites(SingleMasterGroup group, MemberState member) {
        long epoch = group.intent().epoch();
        return member.reportSince(epoch).isPresent()
                || member.reportKnowingOf(epoch)
                        .map(MemberReport::redis)
                        .filter(redis -> !redis.master() && redis.replicating())
                        .isPresent();
    }

    static boolean steppedDown(SingleMasterGroup group) {
        return group.lastMaster()
                .filter(master -> group.isLastMaster(master) && master.holdsData())
                .flatMap(master -> master.reportSince(group.intent().epoch()))
                .map(MemberReport::redis)
                .filter(redis -> !redis.master())
                .isPresent();
    }

    /** A last master that is well is waited for even when it is fenced, since it alone is sure to have every write. */
    private static boolean isWell(SingleMasterGroup group) {
        return group.lastMaster().filter(group::isLastMaster).isPresent()
                && MasterFailures.why(group).isEmpty();
    }

    /** Whether the last master is well and does not get round to stepping down, so that it had better stay master. */
    static boolean staysOn(SingleMasterGroup group) {
        if (group.importing() || !isWell(group) || steppedDown(group)) {
            return false;
        }
        boolean stalled = group.lastMaster().orElseThrow().stalledFor(MasterFailures.BRIEF_STALL);
        return group.epochOutlasts(
                stalled ? OperatorTimings.TIME_TO_STEP_DOWN : OperatorTimings.TIME_TO_STEP_DOWN_SLOWLY);
    }

    private static boolean isFenced(SingleMasterGroup group, Intent.Leader last) {
        List<Intent.Voter> voters = group.intent().voters();
        if (voters.stream().anyMatch(voter -> withheldVote(group, voter, last))) {
            return true;
        }
        // No voter is left to vouch for it, so Kubernetes's word that the process is gone has to do.
        return group.lastMaster().filter(MemberState::mayHoldData).isEmpty()
                && voters.stream().noneMatch(voter -> Voters.voteRuns(group, voter))
                && LeaseTimeouts.earlierLeasesHaveRunOut(group);
    }

    private static boolean withheldVote(SingleMasterGroup group, Intent.Voter voter, Intent.Leader master) {
        Vote vote = group.member(voter.podUid())
                .flatMap(member -> member.reportKnowingOf(group.intent().epoch()))
                .map(MemberReport::vote)
                .orElse(null);
        if (vote == null || vote.user().equals(Vote.FORGOTTEN)) {
            return false;
        }
        // A master starts fenced, so one of its first voters that never voted has kept it so.
        return vote.user().equals(Voters.user(voter))
                ? vote.state() == Vote.State.LAPSED
                : voter.since() == master.term();
    }
}
