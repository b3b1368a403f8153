package io.redisclusterplus.operator.decision;

import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.Vitals;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A master and its replicas: a whole group that has one master, or one shard. Rollouts and fills treat both alike. */
public sealed interface ReplicaSet permits SingleMasterGroup, Shard {
    /** The group that it is, or is part of. */
    GroupSnapshot whole();

    /** Empty for a group that has one master. */
    OptionalInt shard();

    /** By ordinal. */
    List<MemberState> members();

    default List<MemberState> members(Predicate<MemberState> wanted) {
        return members().stream().filter(wanted).toList();
    }

    Optional<MemberState> master();

    /** Where the choice of a master stands, while there is none. */
    ElectionOutcome election(Instant now);

    /** The pod of the master, or of the last one while there is none. */
    Optional<MemberState> lastMaster();

    /** That pod's name, which is known even while the pod is gone. */
    Optional<String> lastMasterName();

    /** Whether it has ever had a master. */
    boolean started();

    /** Whether the master is there, and takes writes. */
    boolean writable();

    default int replicas() {
        return whole().replicas();
    }

    default DataPlan plan() {
        return whole().plan();
    }

    default @Nullable String requested() {
        return whole().requested();
    }

    default Optional<MemberState> member(String podUid) {
        return members().stream()
                .filter(member -> member.pod().uid().equals(podUid))
                .findFirst();
    }

    /** Every member but the master. */
    default List<MemberState> others() {
        MemberState master = master().orElse(null);
        return members(member -> !member.equals(master));
    }

    /** The failover timeout that the spec asks for. */
    default FailoverTimeout timeout() {
        return GroupSnapshot.longestTimeout(members());
    }

    /**
     * How many replicas to run. A lone master that must be replaced gets one for the time it takes. A master that is
     * stopping gets one more if every other pod is stuck, since no successor could be made under their names.
     */
    default int replicasToRun() {
        boolean loneMasterLeaves = members().stream()
                .map(MemberState::pod)
                .anyMatch(pod -> pod.ordinal() == 0 && (pod.outdated() || pod.terminating()));
        int wanted = replicas() == 0 && loneMasterLeaves && lastMasterName().isPresent() ? 1 : replicas();
        boolean noSuccessorCanBeMade = lastMaster()
                .filter(master -> master.pod().terminating() && !master.silent())
                .filter(master -> members().stream()
                                .filter(member -> member.pod().ordinal() <= wanted)
                                .filter(member -> member.equals(master) || member.stuck())
                                .count()
                        > wanted)
                .isPresent();
        return noSuccessorCanBeMade ? wanted + 1 : wanted;
    }

    /** How many pods it takes to read every volume. */
    default int claimedPods() {
        return plan().claims().pods().getOrDefault(shard(), 0);
    }

    /** Whether members lack connections to one another that a Redis at {@code maxclients} may be refusing. */
    default boolean needsRoom() {
        boolean full = members().stream()
                .anyMatch(member -> member.stalledFor(MasterFailures.BRIEF_STALL)
                        || member.vitals().filter(Vitals::atMaxClients).isPresent());
        return full
                && !(writable()
                        && master().filter(MemberState::serving).isPresent()
                        && others().stream().allMatch(MemberState::inSync));
    }

    /** Whether a pod is neither stopping nor about to be scaled away. */
    default boolean staying(MemberState member) {
        return !member.pod().terminating() && member.pod().ordinal() <= replicasToRun();
    }
}
