package io.redisclusterplus.operator.status;

import io.redisclusterplus.api.GroupCondition;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.api.RedisClusterPlusStatus;
import io.redisclusterplus.api.WellKnown;
import io.redisclusterplus.operator.decision.GroupSnapshot;
import io.redisclusterplus.operator.decision.MemberState;
import io.redisclusterplus.operator.decision.Shard;
import io.redisclusterplus.operator.decision.ShardedGroup;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.wire.Transport;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Builds the whole status in one place. It changes only when the group does, so an idle group is never written. */
public final class StatusReport {
    private StatusReport() {}

    /** Leaves the intent out, since that is saved on its own. */
    public static RedisClusterPlusStatus of(
            RedisClusterPlus resource, GroupSnapshot group, ReconcileProblems findings, Instant now) {
        long generation = resource.getMetadata().getGeneration();
        List<GroupCondition> conditions = new ArrayList<>();
        ShardedGroup sharded = group.sharded() ? ShardedGroup.of(group) : null;
        Map<String, Verdict> verdicts = sharded == null
                ? new Conditions(group, resource.getSpec(), findings).all(now)
                : ShardStatuses.verdicts(sharded, resource.getSpec(), findings, now);
        verdicts.put("RehashRisk", RehashVerdict.of(resource));
        verdicts.forEach((type, verdict) -> {
            String since = Optional.ofNullable(resource.getStatus())
                    .flatMap(status -> status.condition(type))
                    .filter(before -> before.holds() == verdict.holds())
                    .map(GroupCondition::lastTransitionTime)
                    .orElse(now.truncatedTo(ChronoUnit.SECONDS).toString());
            conditions.add(new GroupCondition(
                    type, verdict.holds() ? "True" : "False", verdict.reason(), verdict.message(), generation, since));
        });
        List<GroupSnapshot> counted = sharded == null
                ? List.of(group)
                : sharded.needed().stream().map(Shard::group).toList();
        int replicas = counted.stream()
                .mapToInt(part -> Math.max(0, part.members().size() - 1))
                .min()
                .orElse(0);
        int ready = (int) Math.min(
                replicas,
                counted.stream()
                        .mapToLong(part -> part.others().stream()
                                .filter(MemberState::serving)
                                .count())
                        .min()
                        .orElse(0));
        Set<Transport> transports = transports(group);
        Names names = new Names(resource);
        return new RedisClusterPlusStatus(
                generation,
                group.master()
                        .filter(any -> !group.importing())
                        .map(MemberState::name)
                        .orElse(null),
                replicas,
                ready,
                ready + "/" + group.replicas(),
                transports.size() > 1
                        ? "Mixed"
                        : transports.stream().findFirst().map(Transport::name).orElse(null),
                // An autoscaler multiplies by the number of pods that it finds, and the count that it sets is for each
                // shard.
                WellKnown.CLUSTER_LABEL + "=" + names.group() + "," + Names.ROLE_LABEL + "=" + Names.REPLICA
                        + (sharded == null ? "" : "," + Names.SHARD_LABEL + "=0"),
                ImportStatus.lagBytes(group),
                sharded == null ? null : ShardStatuses.of(sharded),
                group.parts().stream()
                        .flatMap(part -> part.members().stream().map(member -> MemberStatuses.of(part, member)))
                        .toList(),
                conditions,
                null,
                null);
    }

    static Set<Transport> transports(GroupSnapshot group) {
        return group.members().stream()
                .flatMap(member ->
                        Optional.ofNullable(member.lastReport())
                                .map(report -> report.filling().transport())
                                .stream())
                .collect(Collectors.toSet());
    }
}
