package io.redisclusterplus.operator.status;

import io.redisclusterplus.api.RedisClusterPlusSpec;
import io.redisclusterplus.api.ShardStatus;
import io.redisclusterplus.api.Sharding;
import io.redisclusterplus.operator.decision.MemberState;
import io.redisclusterplus.operator.decision.Shard;
import io.redisclusterplus.operator.decision.ShardedGroup;
import io.redisclusterplus.wire.Slots;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** What the status says of shards and their slots. */
final class ShardStatuses {
    private ShardStatuses() {}

    static List<ShardStatus> of(ShardedGroup all) {
        return all.shards().stream()
                .map(shard -> new ShardStatus(
                        shard.index(),
                        shard.master().map(MemberState::name).orElse(null),
                        shard.slots().size()))
                .toList();
    }

    /** Each condition is as the first shard in which it does not hold has it. */
    static Map<String, Verdict> verdicts(
            ShardedGroup all, RedisClusterPlusSpec spec, ReconcileProblems findings, Instant now) {
        Map<String, Verdict> verdicts = new LinkedHashMap<>();
        for (Shard shard : all.needed()) {
            new Conditions(shard, spec, findings, now)
                    .all()
                    .forEach((type, verdict) -> verdicts.merge(
                            type,
                            new Verdict(
                                    verdict.holds(),
                                    verdict.reason(),
                                    (verdict.holds() ? "In every shard: " : "Shard " + shard.index() + ": ")
                                            + verdict.message()),
                            (earlier, later) -> earlier.holds() && !later.holds() ? later : earlier));
        }
        Verdict balanced = balanced(all);
        verdicts.put("SlotsBalanced", balanced);
        verdicts.computeIfPresent(
                "Ready",
                (type, ready) -> !ready.holds()
                        ? ready
                        : !balanced.holds()
                                ? balanced
                                : Verdict.yes("Ready", all.shards().size() + " shards are serving"));
        return verdicts;
    }

    private static Verdict balanced(ShardedGroup all) {
        Sharding sharding = all.whole().intent().sharding();
        int wanted = all.whole().plan().shards();
        if (sharding == null || (sharding.plan().isEmpty() && !all.unclaimed().isEmpty())) {
            return Verdict.no("Starting", all.unclaimed().size() + " slots have no master");
        }
        if (!sharding.plan().isEmpty()) {
            return moving(all, sharding);
        }
        if (sharding.shards() != wanted) {
            return sharding.refusal() != null && sharding.refusal().shards() == wanted
                    ? Verdict.no(
                            "WouldNotFit",
                            "No slot was moved: with " + wanted + " shards, "
                                    + sharding.refusal().why() + ". Raise the memory, or set spec.shards back to "
                                    + sharding.shards())
                    : Verdict.no("Resharding", "Resharding starts once every member of every shard is ready");
        }
        return all.shards().size() > wanted
                ? Verdict.no("ScalingIn", "The empty shards are being removed")
                : Verdict.yes("Balanced", "The slots are spread over " + wanted + " shards");
    }

    private static Verdict moving(ShardedGroup all, Sharding sharding) {
        int total = sharding.plan().stream()
                .mapToInt(transfer -> new Slots(transfer.slots()).size())
                .sum();
        String progress = (total - all.slotsToMove()) + " of " + total + " slots have moved";
        for (Shard shard : all.shards()) {
            if (shard.work().problem() != null) {
                return Verdict.no(
                        "ReshardingBlocked",
                        progress + ". In shard " + shard.index() + ", "
                                + shard.work().problem());
            }
        }
        return Verdict.no(
                "Resharding",
                progress
                        + all.shards().stream()
                                .flatMap(shard -> Stream.ofNullable(shard.work().largeKey()))
                                .findFirst()
                                .map(key -> ". Clients waited for " + key)
                                .orElse(""));
    }
}
