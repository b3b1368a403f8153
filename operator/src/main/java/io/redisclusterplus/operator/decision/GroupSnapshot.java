package io.redisclusterplus.operator.decision;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.api.Intent;
import io.redisclusterplus.wire.FailoverTimeout;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * All that is known of a group at one moment.
 *
 * @param members by ordinal
 * @param requested the pod that a user wants as master
 * @param routedTo the pod that the master's Service selects, "" if none, or null if there is no Service
 * @param leading whether this operator holds the lease; one that does not deals only with what is urgent
 */
public record GroupSnapshot(
        int replicas,
        Intent intent,
        List<MemberState> members,
        @Nullable String requested,
        @Nullable String routedTo,
        boolean leading,
        DataPlan plan) {

    /** The intent of a group that has never had a master. */
    public static final Intent INITIAL_INTENT =
            new Intent(0, Instant.EPOCH.toString(), null, true, List.of(), "", null, null);

    public Optional<MemberState> member(String podUid) {
        return members.stream()
                .filter(member -> member.pod().uid().equals(podUid))
                .findFirst();
    }

    /** The pod of the master, or of the last one while there is none. */
    Optional<MemberState> lastMaster() {
        return Optional.ofNullable(intent.master()).flatMap(leader -> member(leader.podUid()));
    }

    public Optional<MemberState> master() {
        return intent.vacant() ? Optional.empty() : lastMaster();
    }

    /** The group as its status tells it: decisions are made within a second, but a hiccup is no news. */
    public GroupSnapshot ignoringBriefSilences() {
        List<MemberState> calmer = members.stream()
                .map(member -> new MemberState(
                        member.pod(), member.lastReport(), member.silence().dividedBy(3), member.tuning()))
                .toList();
        return new GroupSnapshot(replicas, intent, calmer, requested, routedTo, leading, plan);
    }

    /** Every member but the master. */
    public List<MemberState> others() {
        MemberState master = master().orElse(null);
        return members.stream().filter(member -> !member.equals(master)).toList();
    }

    /** The failover timeout that the spec asks for. */
    FailoverTimeout timeout() {
        return members.stream()
                .map(member -> member.tuning().timeout())
                .max(Comparator.naturalOrder())
                .orElse(FailoverTimeout.DEFAULT);
    }

    public boolean sharded() {
        return plan.shards() > 1;
    }

    /** Each shard as a group of its own, or just this one. */
    public List<GroupSnapshot> parts() {
        return sharded()
                ? ShardedGroup.of(this).shards().stream().map(Shard::group).toList()
                : List.of(this);
    }

    /** The part that has this pod, or else the first. */
    public GroupSnapshot partOf(String podName) {
        List<GroupSnapshot> parts = parts();
        return parts.stream()
                .filter(part ->
                        part.members().stream().anyMatch(member -> member.name().equals(podName)))
                .findFirst()
                .orElse(parts.getFirst());
    }

    /** Whether the master follows an outside Redis, or last did. */
    public boolean importing() {
        return intent.master() != null && intent.master().following();
    }

    /**
     * The members that a backup is to be loaded into now, one for each shard: the group is new, and they are there and
     * empty.
     */
    public List<MemberState> awaitingBackup() {
        if (sharded()) {
            return ShardedGroup.of(this).awaitingBackup();
        }
        boolean due = plan.restoring()
                && intent.epoch() == 0
                && members.size() > replicas
                && members.stream()
                        .allMatch(member -> member.reportSince(0).isPresent()
                                && member.redis().isPresent()
                                && !member.holdsData());
        return due ? members.subList(0, 1) : List.of();
    }

    /** Whether the master is there, and takes writes. */
    public boolean writable() {
        return master().flatMap(MemberState::redis)
                .filter(redis -> redis.writable()
                        && redis.runId().equals(requireNonNull(intent.master()).runId()))
                .isPresent();
    }

    /** How many replicas to run. A lone master that must be replaced gets one for the time it takes. */
    public int replicasToRun() {
        boolean loneMasterLeaves = members.stream()
                .map(MemberState::pod)
                .anyMatch(pod -> pod.ordinal() == 0 && (pod.outdated() || pod.terminating()));
        return replicas == 0 && loneMasterLeaves && intent.master() != null ? 1 : replicas;
    }

    /** Whether a pod is neither stopping nor about to be scaled away. */
    public boolean staying(MemberState member) {
        return !member.pod().terminating() && member.pod().ordinal() <= replicasToRun();
    }

    Optional<Intent.Voter> voter(MemberState member) {
        return intent.voters().stream()
                .filter(voter -> voter.podUid().equals(member.pod().uid()))
                .findFirst();
    }

    /** Only patience depends on this, never safety, since two operators' clocks may differ. */
    boolean epochOlderThan(Duration age, Instant now) {
        return Instant.parse(intent.since()).plus(age).isBefore(now);
    }
}
