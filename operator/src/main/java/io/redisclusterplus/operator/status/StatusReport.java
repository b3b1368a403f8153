package io.redisclusterplus.operator.status;

import io.redisclusterplus.api.GroupCondition;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.api.RedisClusterPlusStatus;
import io.redisclusterplus.api.WellKnown;
import io.redisclusterplus.operator.decision.GroupSnapshot;
import io.redisclusterplus.operator.decision.MemberState;
import io.redisclusterplus.operator.decision.Problem;
import io.redisclusterplus.operator.decision.ReplicaSet;
import io.redisclusterplus.operator.decision.ShardedGroup;
import io.redisclusterplus.operator.decision.SingleMasterGroup;
import io.redisclusterplus.operator.decision.Topology;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.wire.Transport;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Builds the whole status in one place. It changes only when the group does, so an idle group is never written. */
@RecordBuilder.Include(RedisClusterPlusStatus.class)
public final class StatusReport {
    public static final String SETTING_REFUSED = "SettingRefused";

    private StatusReport() {}

    /** Leaves the intent out, since that is saved on its own. */
    public static RedisClusterPlusStatus of(
            RedisClusterPlus resource, GroupSnapshot group, ReconcileProblems findings, Instant now) {
        long generation = resource.getMetadata().getGeneration();
        List<GroupCondition> conditions = new ArrayList<>();
        Topology topology = group.topology();
        Map<String, Verdict> verdicts =
                switch (topology) {
                    case SingleMasterGroup single -> new Conditions(single, resource.getSpec(), findings, now).all();
                    case ShardedGroup sharded -> ShardStatuses.verdicts(sharded, resource.getSpec(), findings, now);
                };
        // Last among the reasons, since the group serves.
        Optional.ofNullable(verdicts.get("ConfigApplied"))
                .filter(config -> config.reason().equals(SETTING_REFUSED))
                .ifPresent(refusal ->
                        verdicts.computeIfPresent("Ready", (type, ready) -> ready.holds() ? refusal : ready));
        verdicts.put("RehashRisk", RehashVerdict.of(resource));
        findings.token().ifPresent(token -> verdicts.put(TokenStatus.TYPE, token.verdict()));
        verdicts.computeIfPresent(
                DataPreserved.TYPE, (type, verdict) -> DataPreserved.remembering(verdict, resource.getStatus(), now));
        if (resource.getSpec().hibernates() && !resource.getSpec().onHold()) {
            HibernationStatus.amend(verdicts, topology, findings);
        }
        verdicts.forEach((type, verdict) -> conditions.add(condition(resource, type, verdict, now)));
        List<? extends ReplicaSet> counted = topology.needed();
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
        Set<Transport> transports = transports(group.members());
        Names names = new Names(resource);
        return RedisClusterPlusStatusBuilder.builder()
                .observedGeneration(generation)
                .replicas(replicas)
                .readyReplicas(ready)
                .ready(ready + "/" + group.replicas())
                // An autoscaler multiplies by the number of pods that it finds, and the count that it sets is for each
                // shard.
                .selector(WellKnown.CLUSTER_LABEL + "=" + names.group() + "," + Names.ROLE_LABEL + "=" + Names.REPLICA
                        + (topology instanceof ShardedGroup ? "," + Names.SHARD_LABEL + "=0" : ""))
                .members(topology.replicaSets().stream()
                        .flatMap(part -> part.members().stream().map(member -> MemberStatuses.of(part, member)))
                        .toList())
                .conditions(conditions)
                .master(
                        topology instanceof SingleMasterGroup single && !single.importing()
                                ? single.master().map(MemberState::name).orElse(null)
                                : null)
                .transport(summary(transports))
                .importLagBytes(topology instanceof SingleMasterGroup single ? ImportStatus.lagBytes(single) : null)
                .shards(topology instanceof ShardedGroup sharded ? ShardStatuses.of(sharded) : null)
                .build();
    }

    /** A status without the intent, the rehash guard's verdict and the adoption, which are saved on their own. */
    public static RedisClusterPlusStatus partOf(RedisClusterPlusStatus whole) {
        return RedisClusterPlusStatusBuilder.builder(whole)
                .intent(null)
                .rehash(null)
                .adoptedFrom(null)
                .build();
    }

    /** A direct sync goes over TCP too, so only RDMA makes a mix. */
    private static @Nullable String summary(Set<Transport> used) {
        if (used.size() > 1) {
            return used.contains(Transport.RDMA) ? "Mixed" : Transport.TCP.title();
        }
        return used.stream().findFirst().map(Transport::title).orElse(null);
    }

    /** For a pass that could work nothing out. All stays as it was last seen, but for {@code Ready}. */
    public static RedisClusterPlusStatus failed(RedisClusterPlus resource, Problem problem, Instant now) {
        RedisClusterPlusStatusBuilder status = resource.getStatus() != null
                ? RedisClusterPlusStatusBuilder.builder(partOf(resource.getStatus()))
                : RedisClusterPlusStatusBuilder.builder()
                        .observedGeneration(0)
                        .replicas(0)
                        .readyReplicas(0)
                        .ready("")
                        .selector("")
                        .members(List.of())
                        .conditions(List.of())
                        .builder();
        Stream<GroupCondition> others = status.conditions().stream()
                .filter(condition -> !condition.type().equals("Ready"));
        return status.observedGeneration(resource.getMetadata().getGeneration())
                .conditions(Stream.concat(Stream.of(condition(resource, "Ready", Verdict.no(problem), now)), others)
                        .toList())
                .build();
    }

    private static GroupCondition condition(RedisClusterPlus resource, String type, Verdict verdict, Instant now) {
        RedisClusterPlusStatus before = resource.getStatus();
        return verdict.asCondition(type, resource, before == null ? List.of() : before.conditions(), now);
    }

    static Set<Transport> transports(List<MemberState> members) {
        return members.stream()
                .flatMap(member ->
                        Optional.ofNullable(member.lastReport())
                                .map(report -> report.filling().transport())
                                .stream())
                .collect(Collectors.toSet());
    }
}
