package io.redisclusterplus.operator.decision;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.api.Intent;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.Vitals;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;

/** A group whose one master the operator chooses, and saves in the intent. */
public record SingleMasterGroup(GroupSnapshot whole) implements Topology, ReplicaSet {
    public Intent intent() {
        return whole.intent();
    }

    boolean leading() {
        return whole.leading();
    }

    @Override
    public OptionalInt shard() {
        return OptionalInt.empty();
    }

    @Override
    public List<MemberState> members() {
        return whole.members();
    }

    @Override
    public Optional<MemberState> lastMaster() {
        return Optional.ofNullable(intent().master()).flatMap(leader -> member(leader.podUid()));
    }

    @Override
    public Optional<String> lastMasterName() {
        return Optional.ofNullable(intent().master()).map(Intent.Leader::name);
    }

    @Override
    public Optional<MemberState> master() {
        return intent().vacant() ? Optional.empty() : lastMaster();
    }

    @Override
    public boolean started() {
        return intent().epoch() > 0;
    }

    @Override
    public boolean writable() {
        return master().flatMap(MemberState::redis)
                .filter(redis -> redis.writable()
                        && redis.runId()
                                .equals(requireNonNull(intent().master()).runId()))
                .isPresent();
    }

    /** Whether the master follows an outside Redis, or last did. */
    public boolean importing() {
        return intent().master() != null && intent().master().following();
    }

    /** Whether the loss of the master's node would be survived, as far as fencing goes. */
    public boolean canFenceMaster() {
        return Voters.anyRenews(this);
    }

    /** Whether the group has never had a master, as far as its status and its labels say. */
    boolean isNew() {
        return intent().epoch() == 0
                && members().stream().noneMatch(member -> member.pod().labelledMaster());
    }

    /** Whether that member runs the master's process, or the last master's. */
    boolean isLastMaster(MemberState member) {
        Intent.Leader last = intent().master();
        return last != null
                && member.redis()
                        .filter(redis -> redis.runId().equals(last.runId()))
                        .isPresent();
    }

    @Override
    public boolean needsRoom() {
        boolean votesMissing = !others().isEmpty() && !canFenceMaster();
        return ReplicaSet.super.needsRoom()
                || (votesMissing
                        && master().flatMap(MemberState::vitals)
                                .filter(Vitals::atMaxClients)
                                .isPresent());
    }

    Optional<Intent.Voter> voter(MemberState member) {
        return intent().voters().stream()
                .filter(voter -> voter.podUid().equals(member.pod().uid()))
                .findFirst();
    }

    /** Whether the epoch is older than that time, scaled by the failover timeout. */
    boolean epochOutlasts(Duration atOneSecond) {
        return whole.epochOlderThan(timeout().scale(atOneSecond));
    }

    @Override
    public ElectionOutcome election(Instant now) {
        return Election.outcome(this, now);
    }

    @Override
    public List<SingleMasterGroup> replicaSets() {
        return List.of(this);
    }

    @Override
    public List<SingleMasterGroup> needed() {
        return replicaSets();
    }

    @Override
    public boolean mayUpdate(ReplicaSet set) {
        return true;
    }

    /** A member of a new group whose volume came with data, which would be served in place of the backup. */
    Optional<MemberState> inTheWayOfBackup() {
        boolean due = plan().restoring() && !started() && !plan().claims().inherited();
        return members().stream()
                .filter(member -> due
                        && member.redis()
                                .filter(redis -> redis.whole() && redis.term() == MemberReport.RedisState.UNKNOWN_TERM)
                                .isPresent())
                .findFirst();
    }

    @Override
    public List<MemberState> awaitingBackup() {
        boolean due = plan().restoring()
                && !started()
                && members().size() > replicas()
                && members().stream()
                        .allMatch(member -> member.reportSince(0).isPresent()
                                && member.redis().isPresent()
                                && !member.holdsData());
        return due ? members().subList(0, 1) : List.of();
    }

    @Override
    public List<Action> decide(Instant now) {
        List<Action> actions = new ArrayList<>();
        IntentPlanner.next(this, now).map(Action.SaveIntent::new).ifPresent(actions::add);
        if (whole.newestEpoch() > intent().epoch()) {
            return actions;
        }
        Assignments.due(this, now).map(Action.Assign::new).forEach(actions::add);
        // One change of the Service moves it at once; kube-proxy would hold a second back for a second.
        master().filter(master -> whole.routedTo() != null && !whole.routedTo().equals(master.name()))
                .ifPresent(master -> actions.add(new Action.Route(master.name())));
        actions.addAll(Action.Label.corrections(this));
        return actions;
    }
}
