package io.redisclusterplus.operator.decision;

import io.redisclusterplus.operator.decision.ElectionOutcome.Awaited;
import io.redisclusterplus.operator.decision.ElectionOutcome.Chosen;
import io.redisclusterplus.operator.decision.ElectionOutcome.Waiting;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.ShardState;
import io.redisclusterplus.wire.Slots;
import io.redisclusterplus.wire.Vitals;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * The few cases in which the operator says who is a shard's master: none runs, Redis's election is stuck, or a change
 * is planned.
 */
final class ShardMasters {

    private static final Comparator<ShardState.Saved> NEWEST = Comparator.comparingLong(ShardState.Saved::term)
            .thenComparing(ShardState.Saved::mastersAof)
            .thenComparingLong(ShardState.Saved::offset);

    private ShardMasters() {}

    /** The member to start as master, when no Redis of the shard runs and none can have more than it. */
    static ElectionOutcome toStart(ShardedGroup all, Shard shard, Instant now) {
        List<MemberState> atGate = shard.members(
                member -> gate(member).isPresent() && !member.pod().terminating());
        List<MemberState> mayRun = shard.members(member -> gate(member).isEmpty()
                && (member.mayHoldData()
                        || (member.report().isPresent() && member.pod().problem() == null)));
        if (shard.master().isPresent() || !mayRun.isEmpty() || !all.needs(shard)) {
            return new Waiting(Awaited.REDIS_CLUSTER, mayRun);
        }
        if (waitsForBackup(all, shard)) {
            return new Waiting(Awaited.BACKUP, List.of());
        }
        Optional<ElectionOutcome> newest = atGate.stream()
                .filter(member -> saved(member).isPresent())
                .max(Comparator.comparing(member -> saved(member).orElseThrow(), NEWEST))
                .map(Chosen::new);
        if (shard.plan().volumes() && atGate.size() < Volumes.podsToHear(shard)) {
            boolean waitedLong = atGate.stream()
                    .anyMatch(member ->
                            gate(member).orElseThrow().minutesWaited() >= OperatorTimings.WAIT_FOR_VOLUME.toMinutes());
            return newest.filter(any -> waitedLong)
                    .orElse(new Waiting(Awaited.VOLUMES, shard.members(member -> !atGate.contains(member))));
        }
        return newest.orElseGet(() -> Election.firstOf(atGate, true, now));
    }

    /** A shard that has lost its part of the backup must not start empty beside those that have started with theirs. */
    private static boolean waitsForBackup(ShardedGroup all, Shard shard) {
        boolean hasItsPart =
                shard.members().stream().anyMatch(member -> saved(member).isPresent());
        return lacksBackup(all) && !(hasItsPart && anyRuns(all));
    }

    /** Whether a new group that is to start from a backup does not yet have every slot in exactly one shard. */
    static boolean lacksBackup(ShardedGroup all) {
        if (!all.whole().plan().restoring() || all.whole().intent().epoch() > 0) {
            return false;
        }
        List<Slots> parts = all.shards().stream()
                .map(shard -> shard.master().isPresent()
                        ? shard.slots()
                        : shard.members().stream()
                                .flatMap(member -> saved(member).stream())
                                .max(NEWEST)
                                .map(ShardState.Saved::slots)
                                .orElse(Slots.NONE))
                .toList();
        return !parts.stream().reduce(Slots.ALL, Slots::minus).isEmpty()
                || parts.stream().mapToInt(Slots::size).sum() != Slots.COUNT;
    }

    static boolean anyRuns(ShardedGroup all) {
        return all.whole().members().stream()
                .anyMatch(member -> Shard.node(member).isPresent());
    }

    static Optional<ShardState.Gate> gate(MemberState member) {
        return Shard.state(member).map(ShardState::gate);
    }

    private static Optional<ShardState.Saved> saved(MemberState member) {
        return gate(member).map(ShardState.Gate::saved);
    }

    /** The replica with the most data, once the shard has been without a master for longer than any election takes. */
    static Optional<MemberState> toTakeOver(Shard shard, FailoverTimeout timeout) {
        List<MemberState> replicas = shard.members(member -> member.redis().isPresent()
                && Shard.node(member).map(ShardState.Node::masterId).isPresent());
        boolean stuck = shard.master().isEmpty()
                && replicas.stream()
                        .allMatch(member -> Shard.node(member).orElseThrow().linkDownSeconds()
                                >= timeout.scale(OperatorTimings.SHARD_ELECTION_STUCK)
                                        .toSeconds());
        return replicas.stream()
                .filter(member -> stuck)
                .max(Comparator.comparing(MemberState::holdsData)
                        .thenComparingLong(
                                member -> member.redis().orElseThrow().offset())
                        .thenComparingInt(member -> -member.pod().ordinal()));
    }

    /** The one shard whose master is to hand over now. Two at once would spoil each other's vote. */
    static Optional<Shard> handingOver(ShardedGroup all, Instant now) {
        return all.needed().stream()
                .filter(shard -> Switchovers.why(shard, now).isPresent())
                .filter(shard -> all.plan().isEmpty()
                        || !shard.staying(shard.master().orElseThrow())
                        || Rollout.requestIsDue(shard))
                .findFirst();
    }

    static MemberState successorOf(Shard shard) {
        return shard.others().stream()
                .filter(member -> shard.staying(member) && member.inSync())
                .max(Comparator.comparing((MemberState member) -> !member.refuses(Vitals.Refusal.DISK))
                        .thenComparing(member -> member.name().equals(shard.requested()))
                        .thenComparing(member -> !member.pod().outdated())
                        .thenComparingInt(member -> -member.pod().ordinal()))
                .orElseThrow();
    }
}
