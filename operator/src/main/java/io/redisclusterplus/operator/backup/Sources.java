package io.redisclusterplus.operator.backup;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.api.MemberStatus;
import io.redisclusterplus.api.RedisClusterPlusStatus;
import io.redisclusterplus.api.ShardStatus;
import io.redisclusterplus.operator.decision.Problem;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.operator.objects.RedisMode;
import io.redisclusterplus.wire.PodContract;
import io.redisclusterplus.wire.Slots;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;

/** The members that a backup could be taken from, going by their group's status. */
record Sources(Names group) {
    Optional<Problem> obstacle() {
        RedisClusterPlusStatus status = group.resource().getStatus();
        return status != null && coversEverySlot(status)
                ? Optional.empty()
                : Optional.of(new Problem(
                        "NoSource",
                        (group.mode() instanceof RedisMode.Cluster ? "A shard of " : "") + group.group()
                                + " has no ready " + (alone() ? "master" : "replica") + " to take a snapshot from"));
    }

    /** A shard that has no slots yet, or no more, holds no backup up. */
    private boolean coversEverySlot(RedisClusterPlusStatus status) {
        List<ShardStatus> shards = status.shards();
        return shards == null
                ? hasSource(status.members())
                : shards.stream()
                                .filter(shard -> hasSource(membersOf(shard, status)))
                                .mapToInt(ShardStatus::slots)
                                .sum()
                        >= Slots.COUNT;
    }

    private boolean hasSource(List<MemberStatus> members) {
        return members.stream()
                .anyMatch(member -> member.phase() == MemberStatus.Phase.READY && (alone() || !isMaster(member)));
    }

    private boolean alone() {
        return group.resource().getSpec().replicas() == 0;
    }

    /** A list for each shard. Roles and slots may move before the Job runs, so it gets every member, the best first. */
    List<String> addresses() {
        return byShard(requireNonNull(group.resource().getStatus())).stream()
                .map(members -> members.stream()
                        .sorted(Comparator.comparing(Sources::isMaster)
                                .thenComparing(member -> member.phase() != MemberStatus.Phase.READY))
                        .map(member -> member.name() + "." + group.membersService() + ":" + PodContract.REDIS_PORT)
                        .collect(Collectors.joining(",")))
                .toList();
    }

    private static List<List<MemberStatus>> byShard(RedisClusterPlusStatus status) {
        List<ShardStatus> shards = status.shards();
        return shards == null
                ? List.of(status.members())
                : shards.stream()
                        .map(shard -> membersOf(shard, status))
                        .filter(members -> !members.isEmpty())
                        .toList();
    }

    private static List<MemberStatus> membersOf(ShardStatus shard, RedisClusterPlusStatus status) {
        return status.members().stream()
                .filter(member -> Objects.equals(member.shard(), shard.index()))
                .toList();
    }

    private static boolean isMaster(MemberStatus member) {
        return member.role().equals(Names.MASTER);
    }
}
