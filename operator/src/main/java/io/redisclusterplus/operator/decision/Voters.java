package io.redisclusterplus.operator.decision;

import io.redisclusterplus.api.Intent;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.MemberReport.Health;
import io.redisclusterplus.wire.MemberReport.Vote;
import io.redisclusterplus.wire.PodContract;
import io.redisclusterplus.wire.Vitals;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Chooses the replicas that renew the master's write lease.
 *
 * <p>The master needs every voter, so any one that survives can fence it. The price is that a lost voter must be
 * dropped before its vote runs out, which takes an operator and the API server. Dropping is saved first and told to
 * the master second, so an election never counts on a voter that the master no longer needs.
 */
final class Voters {
    private static final int ON_ANY_NODES = 3;
    private static final int MOST = 7;

    private Voters() {}

    /** The Redis user that a voter logs in as. One that is dropped and taken back gets another. */
    static String user(Intent.Voter voter) {
        return PodContract.VOTE_PREFIX + voter.podUid() + "-" + voter.since();
    }

    static List<Intent.Voter> first(SingleMasterGroup group, MemberState master, long term) {
        return add(
                group,
                List.of(),
                group.members().stream().filter(member -> !member.equals(master) && member.holdsData()),
                term);
    }

    /** The voters that the master should have, if they are not the ones it has. */
    static Optional<List<Intent.Voter>> revised(SingleMasterGroup group) {
        MemberState master = group.master().orElseThrow();
        if (master.report().isEmpty()
                || master.silence().compareTo(group.timeout().scale(OperatorTimings.JUST_HEARD)) > 0) {
            return Optional.empty();
        }
        List<Intent.Voter> voters = group.intent().voters();
        boolean settled = group.epochOutlasts(OperatorTimings.TIME_TO_VOTE);
        List<Intent.Voter> kept = voters.stream()
                .filter(voter -> group.member(voter.podUid())
                        .filter(member -> !member.silent() && !member.pod().terminating())
                        .filter(member -> master.has(Health.STEADY)
                                ? renews(group, member, voter, settled)
                                : !holdsUp(group, master, voter))
                        .isPresent())
                .toList();
        if (kept.isEmpty()) {
            // The master may be about to be cut off from the operator too. Then one of these is the only way to fence
            // it.
            kept = voters.stream()
                    .filter(voter -> state(group, voter) == Vote.State.LATE)
                    .limit(1)
                    .toList();
        }
        if (kept.equals(voters) && (settled || settledEarly(group)) && group.leading()) {
            Stream<MemberState> candidates = group.others().stream()
                    .filter(member -> group.voter(member).isEmpty())
                    .filter(member ->
                            member.report().filter(MemberReport::seesMaster).isPresent());
            kept = add(group, voters, candidates, group.intent().epoch() + 1);
        }
        return kept.equals(voters) ? Optional.empty() : Optional.of(kept);
    }

    /** A long timeout is time for voters to begin, which is not needed once they all have. */
    private static boolean settledEarly(SingleMasterGroup group) {
        return group.whole().epochOlderThan(OperatorTimings.TIME_TO_VOTE)
                && group.intent().voters().stream().allMatch(voter -> renewsInThisEpoch(group, voter));
    }

    static boolean renewsInThisEpoch(SingleMasterGroup group, Intent.Voter voter) {
        return state(group, voter) == Vote.State.RENEWING
                && group.member(voter.podUid())
                        .flatMap(member -> member.reportSince(group.intent().epoch()))
                        .isPresent();
    }

    private static boolean renews(SingleMasterGroup group, MemberState member, Intent.Voter voter, boolean settled) {
        return switch (state(group, voter)) {
            case RENEWING -> true;
            case UNKNOWN -> !settled || member.report().isEmpty();
            case LATE, LAPSED -> false;
        };
    }

    /** Voters of a slow master are late through no fault of theirs, so one is dropped only when writes wait for it. */
    private static boolean holdsUp(SingleMasterGroup group, MemberState master, Intent.Voter voter) {
        return master.refuses(Vitals.Refusal.LEASE) && master.responsive() && !voteRuns(group, voter);
    }

    static boolean voteRuns(SingleMasterGroup group, Intent.Voter voter) {
        Vote.State state = state(group, voter);
        return state == Vote.State.RENEWING || state == Vote.State.LATE;
    }

    private static Vote.State state(SingleMasterGroup group, Intent.Voter voter) {
        return group.member(voter.podUid())
                .flatMap(MemberState::report)
                .map(MemberReport::vote)
                .filter(vote -> vote.user().equals(user(voter)))
                .map(Vote::state)
                .orElse(Vote.State.UNKNOWN);
    }

    /** Whether some voter could fence the master now. */
    static boolean anyRenews(SingleMasterGroup group) {
        return group.intent().voters().stream().anyMatch(voter -> state(group, voter) == Vote.State.RENEWING);
    }

    private static List<Intent.Voter> add(
            SingleMasterGroup group, List<Intent.Voter> present, Stream<MemberState> candidates, long epoch) {
        List<Intent.Voter> voters = new ArrayList<>(present);
        Set<String> nodes = present.stream()
                .flatMap(voter -> group.member(voter.podUid()).stream())
                .map(member -> member.pod().node())
                .collect(Collectors.toCollection(HashSet::new));
        candidates.filter(group::staying).forEach(candidate -> {
            boolean newNode = nodes.add(candidate.pod().node());
            if (voters.size() < (newNode ? MOST : ON_ANY_NODES)) {
                voters.add(new Intent.Voter(candidate.pod().uid(), epoch));
            }
        });
        return List.copyOf(voters);
    }
}
