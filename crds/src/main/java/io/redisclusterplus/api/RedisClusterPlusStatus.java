package io.redisclusterplus.api;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.kubernetes.model.annotation.LabelSelector;
import io.fabric8.kubernetes.model.annotation.StatusReplicas;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What the operator last saw, and the intent that it saved. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@JsonIgnoreProperties(ignoreUnknown = true)
public record RedisClusterPlusStatus(
        @JsonPropertyDescription("The generation of the spec that this status is about.")
        long observedGeneration,

        @JsonPropertyDescription("The pod that takes writes. Absent while none does, and in a sharded group.") @Nullable
        String master,

        @JsonPropertyDescription("How many pods there are beside the master; with shards, the fewest of any.")
        @StatusReplicas
        int replicas,

        @JsonPropertyDescription("How many replicas serve reads.")
        int readyReplicas,

        @JsonPropertyDescription("Ready and desired replicas, as 2/3.")
        String ready,

        @JsonPropertyDescription("How the replicas were really filled: RDMA, TCP, Direct if all were, or Mixed if only"
                + " some by RDMA. Absent before the first.")
        @Nullable
        String transport,

        @JsonPropertyDescription("The label selector of the replicas, for the scale subresource.") @LabelSelector
        String selector,

        @JsonPropertyDescription("During an import, how many bytes of the outside Redis's writes the group lacks.")
        @Nullable
        Long importLagBytes,

        @JsonPropertyDescription(
                "Whether any member's claim has its volume. From then on, volumes cannot be turned off.")
        @Nullable
        Boolean volumesBound,

        @JsonPropertyDescription("Every shard of a sharded group.") @Nullable
        List<ShardStatus> shards,

        @JsonPropertyDescription("Every pod of the group.") List<MemberStatus> members,

        @JsonPropertyDescription("Ready, MasterAvailable, ReplicasSynced, RdmaActive, ConfigApplied, RehashRisk,"
                + " DataPreserved, SingleWriter, AcceptingClients, ImportSynced, SlotsBalanced and Hibernated.")
        List<GroupCondition> conditions,

        @JsonPropertyDescription("The operator's decision on who may write, saved before any Redis is told.") @Nullable
        Intent intent,

        @JsonPropertyDescription("The next doubling of a hash table, and what the rehash guard does about it.")
        @Nullable
        RehashStatus rehash,

        @JsonPropertyDescription(
                "The earlier resource whose objects this one has adopted, after a restore or a deletion"
                        + " that left them behind.")
        @Nullable
        Origin adoptedFrom) {

    /** The resource that a group was first made for. */
    @JsonIgnoreProperties(ignoreUnknown = true)
    public record Origin(
            @JsonPropertyDescription("Its uid, which the group keeps in its labels and logins.")
            String uid,

            @JsonPropertyDescription("When it was created, in seconds since 1970.")
            long createdAt) {}

    /** The intent is saved on its own, and may come before all the rest. */
    public RedisClusterPlusStatus {
        members = requireNonNullElse(members, List.of());
        conditions = requireNonNullElse(conditions, List.of());
    }

    public Optional<GroupCondition> condition(String type) {
        return conditions.stream()
                .filter(condition -> condition.type().equals(type))
                .findFirst();
    }
}
