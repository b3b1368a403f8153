package io.redisclusterplus.operator.decision;

import io.redisclusterplus.api.Sharding;
import io.redisclusterplus.wire.ShardOrder;
import io.redisclusterplus.wire.ShardState;
import io.redisclusterplus.wire.Slots;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Brings the slots to {@code spec.shards}. The masters weigh their slots, a plan is saved, and only then do slots move.
 * What is left of a plan is read off who owns what, so nothing has to be remembered when the operator or a member is
 * killed.
 */
final class Resharding {
    private static final Duration TRY_AGAIN = Duration.ofSeconds(30);

    private Resharding() {}

    static Optional<Sharding> next(ShardedGroup all) {
        Sharding saved = all.whole().intent().sharding();
        if (!all.unclaimed().isEmpty()) {
            return Optional.empty();
        }
        if (saved == null) {
            int holding = all.shards().stream()
                            .filter(shard -> !shard.slots().isEmpty())
                            .mapToInt(Shard::index)
                            .max()
                            .orElse(0)
                    + 1;
            return Optional.of(new Sharding(holding, List.of(), null));
        }
        if (!saved.plan().isEmpty()) {
            return saved.plan().stream().allMatch(transfer -> isDone(all, transfer))
                    ? Optional.of(new Sharding(saved.shards(), List.of(), null))
                    : Optional.empty();
        }
        long id = survey(all);
        List<ShardState.Survey> surveys = all.needed().stream()
                .flatMap(shard ->
                        Optional.ofNullable(shard.work().survey()).filter(survey -> survey.id() == id).stream())
                .toList();
        if (id == 0 || surveys.size() < all.needed().size()) {
            return Optional.empty();
        }
        int wanted = all.whole().plan().shards();
        SlotPlanner planner = new SlotPlanner(surveys);
        List<Sharding.Transfer> plan = planner.plan(wanted);
        return Optional.of(planner.overflow()
                .map(why -> new Sharding(saved.shards(), List.of(), new Sharding.Refusal(wanted, why)))
                .orElse(new Sharding(wanted, plan, null)));
    }

    /** The survey to ask the masters for, or 0. */
    static long survey(ShardedGroup all) {
        Sharding saved = all.whole().intent().sharding();
        int wanted = all.whole().plan().shards();
        if (saved == null
                || all.whole().plan().hibernate()
                || saved.shards() == wanted
                || !saved.plan().isEmpty()
                || !all.needed().stream().allMatch(shard -> shard.settled() && knowsEveryone(all, shard))) {
            return 0;
        }
        boolean justRefused = saved.refusal() != null
                && saved.refusal().shards() == wanted
                && !all.whole().epochOlderThan(TRY_AGAIN);
        return justRefused ? 0 : all.whole().intent().epoch();
    }

    private static boolean knowsEveryone(ShardedGroup all, Shard shard) {
        int members =
                all.needed().stream().mapToInt(other -> other.members().size()).sum();
        return shard.masterNode().filter(node -> node.known() >= members).isPresent();
    }

    private static boolean isDone(ShardedGroup all, Sharding.Transfer transfer) {
        Slots slots = new Slots(transfer.slots());
        Shard from = all.shards().get(transfer.from());
        Slots open = Stream.of(from, all.shards().get(transfer.to()))
                .flatMap(shard -> shard.masterNode().stream())
                .map(ShardState.Node::open)
                .reduce(Slots.NONE, Slots::plus);
        return all.left(transfer).isEmpty()
                && from.slots().plus(open).within(slots).isEmpty();
    }

    /**
     * What a master is to move now. Moves run together only towards one target, whose epoch then outbids every source.
     * They wait for a replica there to confirm them.
     */
    static ShardOrder.@Nullable Move move(ShardedGroup all, Shard shard) {
        List<Sharding.Transfer> left =
                all.plan().stream().filter(transfer -> !isDone(all, transfer)).toList();
        for (Sharding.Transfer transfer : left) {
            Shard to = all.shards().get(transfer.to());
            if (transfer.from() == shard.index()
                    && transfer.to() == left.getFirst().to()
                    && to.masterNode().isPresent()
                    && (to.replicas() == 0 || to.others().stream().anyMatch(MemberState::inSync))) {
                return new ShardOrder.Move(
                        new Slots(transfer.slots()),
                        ShardOrders.redisAt(to.master().orElseThrow()),
                        to.masterNode().orElseThrow().id());
            }
        }
        return null;
    }
}
