package io.redisclusterplus.operator.decision;

import io.redisclusterplus.operator.decision.ElectionOutcome.Awaited;
import io.redisclusterplus.operator.decision.ElectionOutcome.Waiting;
import io.redisclusterplus.wire.Vitals;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;

/**
 * After a restart the newest copy may be on a volume whose pod is not back yet. This says how long to wait for it, and
 * when a volume may go.
 */
public final class Volumes {

    private Volumes() {}

    /**
     * The volumes to wait for. One that is being loaded is always waited for, and so is any while the alternative is to
     * lose everything. Otherwise one node that never returns would keep the group down for ever.
     */
    static Optional<Waiting> awaited(SingleMasterGroup group, boolean haveData) {
        if (!group.plan().volumes()) {
            return Optional.empty();
        }
        List<MemberState> heard = group.members(member -> member.redis().isPresent()
                && (member.reportSince(group.intent().epoch()).isPresent()
                        || (member.holdsData() && member.refuses(Vitals.Refusal.SCRIPT))));
        List<MemberState> loading = heard.stream()
                .filter(member -> member.redis().orElseThrow().loading())
                .toList();
        if (!loading.isEmpty()) {
            return Optional.of(new Waiting(Awaited.LOADING, loading));
        }
        List<MemberState> unreadable = haveData ? damagedReplicas(group) : List.of();
        Duration patience = OperatorTimings.WAIT_FOR_VOLUME;
        boolean waitedLong = group.whole().epochOlderThan(patience)
                && heard.stream()
                        .anyMatch(member -> member.redis().orElseThrow().minutesUp() >= patience.toMinutes());
        boolean allAtStake =
                !haveData && (group.started() || group.plan().claims().inherited());
        return heard.size() + unreadable.size() >= podsToHear(group) || (waitedLong && !allAtStake)
                ? Optional.empty()
                : Optional.of(new Waiting(
                        Awaited.VOLUMES,
                        group.members(member -> !heard.contains(member) && !unreadable.contains(member))));
    }

    /** The last master's damaged files may be the newest, so that member is waited for while a person mends them. */
    private static List<MemberState> damagedReplicas(SingleMasterGroup group) {
        return group.members(member -> member.pod().damaged()
                && member.redis().isEmpty()
                && group.lastMasterName()
                        .filter(name -> !name.equals(member.name()))
                        .isPresent());
    }

    /** How many pods an election hears out: those that are there, are asked for, or have a volume. */
    static int podsToHear(ReplicaSet group) {
        return Math.max(group.members().size(), Math.max(group.replicas() + 1, group.claimedPods()));
    }

    /**
     * The ordinal from which a replica set's volumes have nothing that the remaining members lack, if that is sure now.
     */
    public static OptionalInt spareFrom(Topology topology, ReplicaSet set) {
        boolean needed =
                topology.needed().stream().anyMatch(other -> other.shard().equals(set.shard()));
        List<? extends ReplicaSet> keepers = needed ? List.of(set) : topology.needed();
        boolean sure = !set.plan().hibernate()
                && keepers.stream()
                        .allMatch(keeper -> keeper.writable()
                                && keeper.master()
                                        .filter(master -> master.serving() && !master.diskIs(Vitals.Disk.FAILING))
                                        .isPresent());
        return sure ? OptionalInt.of(needed ? Rollout.pods(set) : 0) : OptionalInt.empty();
    }
}
