package io.redisclusterplus.operator.decision;

import io.redisclusterplus.api.Intent;
import io.redisclusterplus.api.Sharding;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Decides for a sharded group. Redis Cluster fails over by itself, so only the operator pod that leads does this. */
final class ShardedDecider {
    private static final Duration ONE_LOSS = Duration.ofMinutes(1);

    private ShardedDecider() {}

    static List<Action> decide(GroupSnapshot whole, Instant now) {
        if (!whole.leading()) {
            return List.of();
        }
        Intent intent = whole.intent();
        if (IntentPlanner.newestEpoch(whole) > intent.epoch()) {
            return List.of(save(IntentPlanner.newestEpoch(whole), null, null, now));
        }
        ShardedGroup all = ShardedGroup.of(whole);
        List<Action> actions = new ArrayList<>();
        Resharding.next(all, now).ifPresent(next -> actions.add(save(intent.epoch(), next, intent.dataLostAt(), now)));
        boolean lost = intent.sharding() != null
                && all.needed().stream()
                        .anyMatch(shard -> !SlotAdoption.due(all, shard).isEmpty());
        if (lost
                && (intent.dataLostAt() == null
                        || Instant.parse(intent.dataLostAt()).plus(ONE_LOSS).isBefore(now))) {
            // The plan names slots that are no longer where it thinks, so a new one is made.
            Sharding sharding = all.plan().isEmpty() ? intent.sharding() : null;
            return List.of(save(
                    intent.epoch(),
                    sharding,
                    now.truncatedTo(ChronoUnit.SECONDS).toString(),
                    now));
        }
        ShardOrders orders = new ShardOrders(all, now);
        for (Shard shard : all.shards()) {
            orders.due(shard).map(Action.Assign::new).forEach(actions::add);
            actions.addAll(Decider.labels(shard.group()));
        }
        return actions;
    }

    private static Action save(long after, @Nullable Sharding sharding, @Nullable String dataLostAt, Instant now) {
        return new Action.SaveIntent(
                new Intent(after + 1, now.toString(), null, false, List.of(), "", null, dataLostAt, sharding));
    }
}
