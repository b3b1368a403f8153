package io.redisclusterplus.operator.status;

import io.redisclusterplus.api.RedisClusterPlusSpec;
import io.redisclusterplus.operator.decision.MemberState;
import io.redisclusterplus.operator.decision.ReplicaSet;
import io.redisclusterplus.operator.decision.Shard;
import io.redisclusterplus.operator.objects.RedisConfig;
import java.util.List;
import java.util.Objects;

/** The condition that says whether two members of a group could ever acknowledge writes at once. */
final class SingleWriter {
    private SingleWriter() {}

    static Verdict verdict(ReplicaSet group, RedisClusterPlusSpec spec) {
        if (group instanceof Shard) {
            return Verdict.no(
                    "RedisCluster",
                    "Redis Cluster does not fence a master that was cut off or frozen, so it can acknowledge writes"
                            + " after a new master has taken over. Confirm the writes that matter with WAIT");
        }
        List<String> engines = group.members().stream()
                .map(MemberState::lastReport)
                .filter(Objects::nonNull)
                .map(report -> report.vitals().engine())
                .filter(engine -> !engine.isEmpty())
                .toList();
        if (RedisConfig.of(spec).hasIoThreads()
                && engines.stream().anyMatch(engine -> !engine.startsWith("Redis 7."))) {
            return Verdict.no(
                    "IoThreads",
                    "With io-threads, Redis 8 and Valkey can acknowledge writes on waking from a freeze,"
                            + " before the fence runs. Remove spec.config.io-threads,"
                            + " or confirm the writes that matter with WAIT");
        }
        return engines.stream().anyMatch(engine -> engine.startsWith("Redis 7.0."))
                ? Verdict.no(
                        "OldRedis",
                        "A busy Redis 7.0 that is frozen and cut off at once can acknowledge writes on waking. Use"
                                + " Redis 7.4 or later, or confirm the writes that matter with WAIT")
                : Verdict.yes("Fenced", "A master is fenced before its successor takes writes");
    }
}
