package io.redisclusterplus.operator.decision;

import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.Vitals;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.OptionalInt;

/**
 * After a restart the newest copy may be on a volume whose pod is not back yet. This says how long to wait for it, and
 * when a volume may go.
 */
public final class Volumes {
    private static final Duration PATIENCE = Duration.ofMinutes(5);

    private Volumes() {}

    /**
     * Whether to wait. A volume that is being loaded is always waited for, and so is any while the alternative is to
     * lose everything. Otherwise one node that never returns would keep the group down for ever.
     */
    static boolean awaited(SingleMasterGroup group, boolean haveData, Instant now) {
        if (!group.plan().volumes()) {
            return false;
        }
        List<MemberReport.RedisState> known = group.members().stream()
                .filter(member -> member.reportSince(group.intent().epoch()).isPresent()
                        || (member.holdsData() && member.refuses(Vitals.Refusal.SCRIPT)))
                .flatMap(member -> member.redis().stream())
                .toList();
        if (known.stream().anyMatch(MemberReport.RedisState::loading)) {
            return true;
        }
        // A master's damaged files may be the newest, so a person gets time to mend them.
        long unreadable = group.members().stream()
                .filter(member -> member.pod().damaged() && member.redis().isEmpty())
                .filter(member -> group.lastMasterName()
                        .filter(name -> !name.equals(member.name()))
                        .isPresent())
                .count();
        if (known.size() + (haveData ? unreadable : 0) >= podsToHear(group)) {
            return false;
        }
        boolean waitedLong = group.epochOlderThan(PATIENCE, now)
                && known.stream().anyMatch(redis -> redis.minutesUp() >= PATIENCE.toMinutes());
        return !waitedLong
                || (!haveData && (group.started() || group.plan().claims().inherited()));
    }

    /** Those that are there, asked for, or have a volume. */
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
