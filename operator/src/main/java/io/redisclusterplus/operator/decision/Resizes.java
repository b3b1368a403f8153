package io.redisclusterplus.operator.decision;

import io.redisclusterplus.wire.KeyspaceSample;
import io.redisclusterplus.wire.MemberReport;
import java.util.List;
import java.util.Optional;

/** Changes of {@code spec.resources} on running pods. */
public final class Resizes {
    /** A full cache is a little above its limit between two evictions. */
    private static final double TOLERANCE = 1.02;

    private Resizes() {}

    /**
     * The pods to resize now. More is given to all at once. Less is tried on one replica at a time, and the master
     * last.
     */
    public static List<PodState> due(ReplicaSet group) {
        List<PodState> growing = withResize(group.members(), PodState.Resize.GROW);
        List<PodState> replicas = withResize(group.others(), PodState.Resize.SHRINK);
        boolean well = group.master().isEmpty()
                || group.others().stream()
                        .allMatch(member -> member.pod().resize() != PodState.Resize.UNDER_WAY
                                && (member.pod().resize() == PodState.Resize.SHRINK
                                        || (member.inSync() && !member.pod().outdated())));
        if (!growing.isEmpty() || !well) {
            return growing;
        }
        return replicas.isEmpty() ? withResize(group.members(), PodState.Resize.SHRINK) : List.of(replicas.getLast());
    }

    private static List<PodState> withResize(List<MemberState> members, PodState.Resize resize) {
        return members.stream()
                .map(MemberState::pod)
                .filter(pod -> pod.resize() == resize && !pod.terminating())
                .toList();
    }

    /** The master's latest sample, if it answers. */
    public static Optional<KeyspaceSample> sample(ReplicaSet group) {
        return group.master().flatMap(MemberState::report).map(MemberReport::keyspace);
    }

    /** The memory that the master's data takes, if it has said. */
    public static Optional<Long> dataBytes(ReplicaSet group) {
        return sample(group).map(KeyspaceSample::usedBytes);
    }

    /**
     * Whether members may have a smaller container, which holds that much data. Data that cannot be measured now is
     * waited for, unless it is the pods that do not start.
     */
    public static boolean mayShrinkTo(long capacity, ReplicaSet group) {
        return dataBytes(group)
                .map(bytes -> bytes <= capacity * TOLERANCE)
                .orElse((!group.started() && !group.plan().claims().inherited())
                        || group.members().stream()
                                .anyMatch(member -> member.pod().problem() != null
                                        && group.master().isEmpty()));
    }
}
