package io.redisclusterplus.operator.decision;

import java.time.Instant;
import java.util.List;

/** How a group's members are divided among masters, and so who chooses those. */
public sealed interface Topology permits SingleMasterGroup, ShardedGroup {
    GroupSnapshot whole();

    /** Every replica set that has pods or is to have some, in order. */
    List<? extends ReplicaSet> replicaSets();

    /** The replica sets that are not being removed. */
    List<? extends ReplicaSet> needed();

    /** If a {@code SaveIntent} succeeds, decide again; the other actions carry out the intent as it stands. */
    List<Action> decide(Instant now);

    /**
     * The members that a backup is to be loaded into now, one for each master: the group is new, and they are there and
     * empty.
     */
    List<MemberState> awaitingBackup();

    /** Whether the outdated pods of that replica set may be replaced now. */
    boolean mayUpdate(ReplicaSet set);

    /** The replica set that has this pod, or else the first. */
    default ReplicaSet replicaSetOf(String podName) {
        for (ReplicaSet set : replicaSets()) {
            if (set.members().stream().anyMatch(member -> member.name().equals(podName))) {
                return set;
            }
        }
        return replicaSets().getFirst();
    }
}
