package io.redisclusterplus.operator.decision;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.ShardState;
import io.redisclusterplus.wire.Slots;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;

/** One shard, seen as a group whose master is whichever Redis Cluster has chosen. */
public record Shard(int index, GroupSnapshot whole, List<MemberState> members, Optional<MemberState> master)
        implements ReplicaSet {
    static Shard of(GroupSnapshot whole, int index) {
        List<MemberState> members = whole.members().stream()
                .filter(member -> member.pod().shard().equals(OptionalInt.of(index)))
                .toList();
        Optional<MemberState> master = members.stream()
                .filter(member -> leads(member, members))
                .max(Comparator.comparing((MemberState member) ->
                                !lastNode(member).orElseThrow().slots().isEmpty())
                        .thenComparingLong(
                                member -> lastNode(member).orElseThrow().configEpoch())
                        .thenComparingInt(member -> -member.pod().ordinal()));
        return new Shard(index, whole, members, master);
    }

    @Override
    public OptionalInt shard() {
        return OptionalInt.of(index);
    }

    @Override
    public ElectionOutcome election(Instant now) {
        return ShardMasters.toStart(ShardedGroup.of(whole), this, now);
    }

    /** Redis Cluster names no master that is gone. */
    @Override
    public Optional<MemberState> lastMaster() {
        return master;
    }

    @Override
    public Optional<String> lastMasterName() {
        return master.map(MemberState::name);
    }

    @Override
    public boolean started() {
        return master.isPresent() || whole.intent().epoch() > 0;
    }

    @Override
    public boolean writable() {
        return master.flatMap(MemberState::redis)
                .filter(MemberReport.RedisState::writable)
                .isPresent();
    }

    /** Its master's Redis, as last reported. Shards have no terms. */
    Optional<Assignment.Master> masterProcess() {
        return master.map(member -> new Assignment.Master(
                ShardOrders.redisAt(member),
                FillSources.sidecar(requireNonNull(member.pod().host())),
                requireNonNull(requireNonNull(member.lastReport()).redis()).runId(),
                0,
                null));
    }

    /** Whether a member is a master. One whose sidecar is silent counts for as long as a replica hears its Redis. */
    private static boolean leads(MemberState member, List<MemberState> members) {
        ShardState.Node node =
                lastNode(member).filter(it -> it.masterId() == null).orElse(null);
        if (node == null
                || member.pod().host() == null
                || requireNonNull(member.lastReport()).redis() == null
                || member.has(MemberReport.Health.HUNG)) {
            return false;
        }
        return !member.silent()
                || members.stream()
                        .anyMatch(other -> node(other)
                                        .filter(it -> node.id().equals(it.masterId()))
                                        .isPresent()
                                && other.report()
                                        .filter(MemberReport::seesMaster)
                                        .isPresent());
    }

    private static Optional<ShardState.Node> lastNode(MemberState member) {
        return Optional.ofNullable(member.lastReport()).map(MemberReport::shard).map(ShardState::node);
    }

    static Optional<ShardState> state(MemberState member) {
        return member.report().map(MemberReport::shard);
    }

    static Optional<ShardState.Node> node(MemberState member) {
        return state(member).map(ShardState::node);
    }

    /** Its master's node, if that has just reported. */
    Optional<ShardState.Node> masterNode() {
        return master.flatMap(Shard::node);
    }

    public Slots slots() {
        return master.flatMap(Shard::lastNode).map(ShardState.Node::slots).orElse(Slots.NONE);
    }

    public ShardState.Work work() {
        return master.flatMap(Shard::state).map(ShardState::work).orElse(ShardState.Work.NONE);
    }

    /** Whether its master takes writes, and it has every replica that it should have. */
    boolean settled() {
        return writable() && others().size() == replicas() && others().stream().allMatch(MemberState::inSync);
    }
}
