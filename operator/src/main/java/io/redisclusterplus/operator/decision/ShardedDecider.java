package io.redisclusterplus.operator.decision;

import io.redisclusterplus.api.Intent;
import io.redisclusterplus.api.Sharding;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** Decides for a sharded group. Redis Cluster fails over by itself, so only the operator pod that leads does this. */
final class ShardedDecider {
    /** Losses this close together are noted once.  */
    private static final Duration ONE_LOSS = Duration.ofMinutes(1);

    private ShardedDecider() {}

    static List<Action> decide(ShardedGroup all, Instant now) {
        GroupSnapshot whole = all.whole();
        if (!whole.leading()) {
            return List.of();
        }
        Intent intent = whole.intent();
        if (whole.newestEpoch() > intent.epoch()) {
            return List.of(save(Intents.afresh(whole.newestEpoch() + 1, now)));
        }

        List<Action> actions = new ArrayList<>();
        Resharding.next(all)
                .ifPresent(next -> actions.add(save(Intents.after(intent, now).sharding(next))));
        boolean lost = intent.sharding() != null
                && all.needed().stream()
                        .anyMatch(shard -> !SlotAdoption.due(all, shard).isEmpty());
        if (lost
                && (intent.dataLostAt() == null
                        || !WallTime.isWithin(ONE_LOSS, Instant.parse(intent.dataLostAt()), now))) {
            // The plan names slots that are no longer where it thinks, so a new one is made.
            Sharding sharding = all.plan().isEmpty() ? intent.sharding() : null;
            return List.of(save(Intents.withDataLost(Intents.after(intent, now).sharding(sharding), now)));
        }
        ShardOrders orders = new ShardOrders(all, now);
        for (Shard shard : all.shards()) {
            orders.due(shard).map(Action.Assign::new).forEach(actions::add);
            actions.addAll(Action.Label.corrections(shard));
        }
        return actions;
    }

    private static Action save(IntentBuilder next) {
        return new Action.SaveIntent(next.build());
    }
}
