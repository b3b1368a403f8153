package io.redisclusterplus.operator.backup;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.api.GroupCondition;
import io.redisclusterplus.api.MemberStatus;
import io.redisclusterplus.api.RedisClusterPlusStatus;
import io.redisclusterplus.api.ShardStatus;
import io.redisclusterplus.operator.decision.Problem;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.operator.objects.RedisMode;
import io.redisclusterplus.wire.PodContract;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;

/** The members that a backup could be taken from, going by their group's status. */
record Sources(Names group) {
    Optional<Problem> obstacle() {
        Optional<RedisClusterPlusStatus> status =
                Optional.ofNullable(group.resource().getStatus());
        // A resharding that was refused moves nothing, for as long as the spec stays as it is.
        Optional<GroupCondition> moving = status.flatMap(known -> known.condition("SlotsBalanced"))
                .filter(balanced -> !balanced.holds() && !balanced.reason().equals("WouldNotFit"));
        if (moving.isPresent()) {
            return Optional.of(new Problem(
                    "SlotsMoving",
                    "The slots of " + group.group() + " are not settled: "
                            + moving.get().reason()));
        }
        boolean alone = group.resource().getSpec().replicas() == 0;
        List<List<MemberStatus>> shards = status.map(Sources::byShard).orElse(List.of());
        boolean ready = !shards.isEmpty()
                && shards.stream()
                        .allMatch(members -> members.stream()
                                .anyMatch(member ->
                                        member.phase() == MemberStatus.Phase.READY && (alone || !isMaster(member))));
        return ready
                ? Optional.empty()
                : Optional.of(new Problem(
                        "NoSource",
                        (group.mode() instanceof RedisMode.Cluster ? "A shard of " : "") + group.group()
                                + " has no ready " + (alone ? "master" : "replica") + " to take a snapshot from"));
    }

    /** A list for each shard. Roles may change before the Job runs, so it gets every member, the best first. */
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
                        .filter(shard -> shard.slots() > 0 || shard.master() == null)
                        .map(shard -> status.members().stream()
                                .filter(member -> Objects.equals(member.shard(), shard.index()))
                                .toList())
                        .toList();
    }

    private static boolean isMaster(MemberStatus member) {
        return member.role().equals(Names.MASTER);
    }
}
