package io.redisclusterplus.operator.decision;

import io.redisclusterplus.api.Intent;
import io.redisclusterplus.wire.Vitals;

/**
 * Stops a group that has volumes. Each master holds its writes, saves, and says so; only then do the pods go. It does
 * not begin while a master cannot save, or while slots move. Waking is a restart like any other.
 */
public final class Hibernation {

    private Hibernation() {}

    /** Whether the master is to stop taking writes for it. */
    static boolean isDue(SingleMasterGroup group) {
        return group.plan().hibernate()
                && group.master()
                        .filter(master -> master.redis().isPresent() && !master.diskIs(Vitals.Disk.FAILING))
                        .isPresent();
    }

    /** Whether writes are held for it, and no master is chosen. A master that fails meanwhile is replaced first. */
    public static boolean begun(Topology topology) {
        return topology.whole().plan().hibernate()
                && switch (topology) {
                    case SingleMasterGroup group ->
                        group.intent().vacant() && (nothingInMemory(group) || lastMasterIsSaving(group));
                    case ShardedGroup all ->
                        all.plan().isEmpty()
                                && all.shards().stream()
                                        .flatMap(shard -> shard.master().stream())
                                        .allMatch(master ->
                                                master.pod().terminating() || !master.diskIs(Vitals.Disk.FAILING));
                };
    }

    private static boolean lastMasterIsSaving(SingleMasterGroup group) {
        return group.intent().reason() == Intent.Reason.Hibernation
                && group.lastMaster()
                        .filter(master -> master.pod().terminating()
                                || (MasterFailures.why(group).isEmpty() && !master.diskIs(Vitals.Disk.FAILING)))
                        .isPresent();
    }

    /** Whether every pod may stop now. */
    static boolean saved(Topology topology) {
        return begun(topology)
                && topology.needed().stream()
                        .allMatch(set -> nothingInMemory(set)
                                || set.lastMaster()
                                        .filter(Hibernation::hasSaved)
                                        .isPresent());
    }

    private static boolean hasSaved(MemberState master) {
        return master.pod().terminating() || master.diskIs(Vitals.Disk.SAVED);
    }

    private static boolean nothingInMemory(ReplicaSet set) {
        return set.members().stream().allMatch(member -> member.pod().terminating() || !member.mayHoldData());
    }
}
