package io.redisclusterplus.operator.console;

import io.redisclusterplus.api.GroupCondition;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.api.RedisClusterPlusStatus;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A group's line in the list. */
@RecordBuilder
record Summary(
        String namespace,
        String name,
        @Nullable String master,
        int shards,
        @Nullable String replicas,
        @Nullable String transport,
        List<GroupCondition> conditions) {

    /** Conditions that are about an earlier spec are left out. */
    static Summary of(RedisClusterPlus resource) {
        Optional<RedisClusterPlusStatus> status = Optional.ofNullable(resource.getStatus());
        long generation = resource.getMetadata().getGeneration();
        return SummaryBuilder.builder()
                .namespace(resource.getMetadata().getNamespace())
                .name(resource.getMetadata().getName())
                .shards(resource.getSpec().shardCount())
                .conditions(status.stream()
                        .flatMap(it -> it.conditions().stream())
                        .filter(condition -> condition.observedGeneration() == generation)
                        .toList())
                .master(status.map(RedisClusterPlusStatus::master).orElse(null))
                .replicas(status.map(RedisClusterPlusStatus::ready).orElse(null))
                .transport(status.map(RedisClusterPlusStatus::transport).orElse(null))
                .build();
    }
}
