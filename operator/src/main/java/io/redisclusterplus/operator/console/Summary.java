package io.redisclusterplus.operator.console;

import io.redisclusterplus.api.GroupCondition;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.api.RedisClusterPlusStatus;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A group's line in the list. */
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
        return new Summary(
                resource.getMetadata().getNamespace(),
                resource.getMetadata().getName(),
                status.map(RedisClusterPlusStatus::master).orElse(null),
                resource.getSpec().shardCount(),
                status.map(RedisClusterPlusStatus::ready).orElse(null),
                status.map(RedisClusterPlusStatus::transport).orElse(null),
                status.stream()
                        .flatMap(it -> it.conditions().stream())
                        .filter(condition -> condition.observedGeneration() == generation)
                        .toList());
    }
}
