package io.redisclusterplus.operator.decision;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.api.Intent;
import io.redisclusterplus.api.Sharding;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.PodContract;
import io.redisclusterplus.wire.ShardOrder;
import io.redisclusterplus.wire.ShardState;
import io.redisclusterplus.wire.Slots;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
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
        if (Leadership.newestEpoch(whole) > intent.epoch()) {
            return List.of(save(Leadership.newestEpoch(whole), null, null, now));
        }
        ShardedGroup all = ShardedGroup.of(whole);
        List<Action> actions = new ArrayList<>();
        Resharding.next(all, now).ifPresent(next -> actions.add(save(intent.epoch(), next, intent.dataLostAt(), now)));
        boolean lost = intent.sharding() != null
                && all.needed().stream()
                        .anyMatch(shard -> !Resharding.toAdopt(all, shard).isEmpty());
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
        Orders orders = new Orders(all, now);
        for (Shard shard : all.shards()) {
            for (MemberState member : shard.group().members()) {
                Assignment wanted = orders.assignment(shard, member);
                if (member.pod().host() != null
                        && (member.lastReport() == null
                                || !wanted.equals(member.lastReport().assignment()))) {
                    actions.add(new Action.Assign(wanted));
                }
                shard.group()
                        .master()
                        .filter(master -> member.pod().labelledMaster() != member.equals(master))
                        .ifPresent(master -> actions.add(new Action.Label(member.pod(), member.equals(master))));
            }
        }
        return actions;
    }

    private static Action save(long after, @Nullable Sharding sharding, @Nullable String dataLostAt, Instant now) {
        return new Action.SaveIntent(
                new Intent(after + 1, now.toString(), null, false, List.of(), "", null, dataLostAt, sharding));
    }

    static Address redisAt(MemberState member) {
        return new Address(requireNonNull(member.pod().host()), PodContract.REDIS_PORT);
    }

    /** What is the same for every member's assignment. */
    private record Orders(ShardedGroup all, Instant now, List<Address> everyone, long survey, int handingOver) {
        Orders(ShardedGroup all, Instant now) {
            this(
                    all,
                    now,
                    all.needed().stream()
                            .flatMap(shard -> shard.group().members().stream())
                            .filter(member -> member.pod().host() != null
                                    && Shard.node(member).isPresent())
                            .map(ShardedDecider::redisAt)
                            .toList(),
                    Resharding.survey(all, now),
                    ShardMasters.handingOver(all, now).map(Shard::index).orElse(-1));
        }

        Assignment assignment(Shard shard, MemberState member) {
            boolean master = shard.group().master().equals(Optional.of(member));
            ShardOrder order = new ShardOrder(
                    all.needs(shard) ? everyone : List.of(),
                    shard.masterNode().map(ShardState.Node::id).orElse(null),
                    ShardMasters.toStart(all, shard, now)
                            .filter(member::equals)
                            .flatMap(ShardMasters::gate)
                            .map(ShardState.Gate::attempt)
                            .orElse(null),
                    promotion(shard, member),
                    master ? Resharding.toAdopt(all, shard) : Slots.NONE,
                    master ? survey : 0,
                    master && handingOver < 0 ? Resharding.move(all, shard) : null);
            Assignment plain = Assignments.of(shard.group(), member, false, Assignments.gathering(shard.group(), now));
            // A master that has not been met by the others yet would give a joiner a view without them.
            return new Assignment(
                    plain.podUid(),
                    all.whole().intent().epoch(),
                    plain.master(),
                    null,
                    List.of(),
                    false,
                    false,
                    shard.group().writable() ? plain.source() : null,
                    plain.wave(),
                    plain.tuning(),
                    order);
        }

        private ShardOrder.@Nullable Promotion promotion(Shard shard, MemberState member) {
            boolean forced = all.needs(shard) && ShardMasters.toTakeOver(shard).equals(Optional.of(member));
            boolean planned = shard.index() == handingOver
                    && ShardMasters.heir(shard.group()).equals(member)
                    && all.shards().stream().noneMatch(any -> any.work().busy());
            return Shard.node(member)
                    .map(ShardState.Node::masterId)
                    .filter(any -> forced || planned)
                    .map(replaces -> new ShardOrder.Promotion(replaces, forced))
                    .orElse(null);
        }
    }
}
