package io.redisclusterplus.operator.decision;

import java.util.List;
import java.util.stream.Stream;

/**
 * Planned changes: how many pods to run, and which to replace.
 *
 * <p>Replicas are replaced one at a time, each in sync before the next goes, so a template that does not work stops at
 * the first. The master is never removed here: {@link IntentPlanner} moves its job first, and then it is a replica.
 */
public final class Rollout {

    private Rollout() {}

    /** The StatefulSet's size. It removes the highest ordinals, so it never shrinks below a pod that has the data. */
    public static int pods(ReplicaSet group) {
        if (group.plan().hibernate() && Hibernation.saved(group.whole().topology())) {
            return 0;
        }
        Stream<MemberState> needed = group.writable()
                ? group.master().stream()
                : group.members().stream()
                        .filter(member -> group.started()
                                && member.mayHoldData()
                                && !member.pod().terminating());
        int highest = Stream.concat(needed, group.lastMaster().stream())
                .mapToInt(member -> member.pod().ordinal())
                .max()
                .orElse(0);
        int unread = group.master().isEmpty() ? Math.max(lastMastersVolume(group), group.claimedPods() - 1) : 0;
        return Math.max(group.replicasToRun(), Math.max(highest, unread)) + 1;
    }

    /** Whether its data is in memory alone, and only in pods that are stopping. */
    public static boolean lastCopyIsLeaving(ReplicaSet group) {
        return !group.plan().volumes()
                && group.members().stream().anyMatch(member -> member.pod().terminating() && member.holdsData())
                && group.members().stream().allMatch(member -> member.pod().terminating() || !member.holdsData());
    }

    /** While there is no master, any volume may have the newest copy, and the last master's most likely. */
    private static int lastMastersVolume(ReplicaSet group) {
        return group.lastMasterName()
                .filter(any -> group.plan().volumes())
                .map(name -> Integer.parseInt(name.substring(name.lastIndexOf('-') + 1)))
                .orElse(0);
    }

    /** The outdated pods to delete now. */
    public static List<PodState> toReplace(ReplicaSet group) {
        List<MemberState> outdated = group.others().stream()
                .filter(member -> member.pod().outdated() && !member.pod().terminating())
                .toList();
        boolean isNew = !group.started()
                && group.members().stream().noneMatch(member -> member.pod().labelledMaster());
        // These serve nobody, and replacing them is how a corrected spec takes effect.
        List<PodState> broken = Stream.concat(outdated.stream(), Imports.outdatedEmptyHead(group).stream())
                .filter(member -> isNew
                        || !member.mayHoldData()
                        || (group.writable() && member.pod().problem() != null))
                .map(MemberState::pod)
                .toList();
        if (!broken.isEmpty() || !group.writable() || group.others().size() < group.replicasToRun()) {
            return broken;
        }
        List<MemberState> behind =
                group.others().stream().filter(member -> !member.inSync()).toList();
        // One that is behind goes first: waiting for it could be for ever, and losing it costs the least.
        List<MemberState> next =
                behind.isEmpty() ? outdated.reversed() : outdated.containsAll(behind) ? behind : List.of();
        return next.stream().limit(1).map(MemberState::pod).toList();
    }

    static boolean replicasAreCurrent(ReplicaSet group) {
        return group.others().size() >= group.replicasToRun()
                && group.others().stream().allMatch(member -> !member.pod().outdated() && member.inSync());
    }

    /** Whether a requested switchover is yet to be taken up, and its target is fit for it. */
    public static boolean requestIsDue(ReplicaSet group) {
        return group.requested() != null
                && !group.requested().equals(group.whole().intent().requested())
                && group.others().stream()
                        .anyMatch(member ->
                                member.name().equals(group.requested()) && group.staying(member) && member.inSync());
    }
}
