package io.redisclusterplus.operator.decision;

import io.redisclusterplus.api.Intent;
import io.redisclusterplus.api.Sharding;
import io.redisclusterplus.wire.Slots;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** All the shards of a group, and which of them it still needs. */
public record ShardedGroup(GroupSnapshot whole, List<Shard> shards) implements Topology {
    /** Losses this close together are noted once. */
    private static final Duration ONE_LOSS = Duration.ofMinutes(1);

    static ShardedGroup of(GroupSnapshot whole) {
        Sharding sharding = whole.intent().sharding();
        IntStream planned = sharding == null
                ? IntStream.empty()
                : IntStream.concat(
                        IntStream.of(sharding.shards()),
                        sharding.plan().stream().mapToInt(transfer -> transfer.from() + 1));
        Stream<OptionalInt> present = Stream.concat(
                whole.plan().claims().pods().keySet().stream(),
                whole.members().stream().map(member -> member.pod().shard()));
        int count = IntStream.concat(planned, present.mapToInt(shard -> shard.orElse(0) + 1))
                .reduce(whole.plan().shards(), Math::max);
        return new ShardedGroup(
                whole,
                IntStream.range(0, count)
                        .mapToObj(index -> Shard.of(whole, index))
                        .toList());
    }

    /**
     * A shard goes only when it is not asked for, no plan names it, and the saved intent has every slot on the others.
     */
    public boolean needs(Shard shard) {
        Sharding sharding = whole.intent().sharding();
        return shard.index() < whole.plan().shards()
                || sharding == null
                || shard.index() < sharding.shards()
                || !sharding.plan().isEmpty()
                || shard.members().stream()
                        .anyMatch(member -> Shard.node(member)
                                .filter(node -> !node.slots().isEmpty())
                                .isPresent());
    }

    @Override
    public List<Shard> replicaSets() {
        return shards;
    }
    /** Redis Cluster fails over by itself, so only the operator pod that leads decides. */
    @Override
    public List<Action> decide(Instant now) {

        if (!whole.leading()) {
            return List.of();
        }
        Intent intent = whole.intent();
        if (whole.newestEpoch() > intent.epoch()) {
            return List.of(save(Intents.afresh(whole.newestEpoch() + 1, now)));
        }

        List<Action> actions = new ArrayList<>();
        Resharding.next(this)
                .ifPresent(next -> actions.add(save(Intents.after(intent, now).sharding(next))));
        boolean lost = intent.sharding() != null
                && needed().stream()
                        .anyMatch(shard -> !SlotAdoption.due(this, shard).isEmpty());
        if (lost
                && (intent.dataLostAt() == null
                        || !WallTime.isWithin(ONE_LOSS, Instant.parse(intent.dataLostAt()), now))) {
            // The plan names slots that are no longer where it thinks, so a new one is made.
            Sharding sharding = plan().isEmpty() ? intent.sharding() : null;
            return List.of(save(Intents.withDataLost(Intents.after(intent, now).sharding(sharding), now)));
        }
        ShardOrders orders = new ShardOrders(this, now);
        for (Shard shard : shards()) {
            orders.due(shard).map(Action.Assign::new).forEach(actions::add);
            actions.addAll(Action.Label.corrections(shard));
        }
        return actions;
    }

    private static Action save(IntentBuilder next) {
        return new Action.SaveIntent(next.build());
    }

    @Override
    public List<Shard> needed() {
        return shards.stream().filter(this::needs).toList();
    }

    List<Sharding.Transfer> plan() {
        return Optional.ofNullable(whole.intent().sharding())
                .map(Sharding::plan)
                .orElse(List.of());
    }

    /** The slots that no master claims. */
    public Slots unclaimed() {
        return shards.stream().map(Shard::slots).reduce(Slots.ALL, Slots::minus);
    }

    /** How many slots of the plan are still to move. */
    public int slotsToMove() {
        return plan().stream().mapToInt(transfer -> left(transfer).size()).sum();
    }

    Slots left(Sharding.Transfer transfer) {
        return new Slots(transfer.slots()).minus(shards.get(transfer.to()).slots());
    }

    @Override
    public boolean mayUpdate(ReplicaSet set) {
        return whole.intent().epoch() == 0 || updating().map(Shard::shard).equals(Optional.of(set.shard()));
    }

    /**
     * The shard whose pods may be replaced now: the first that is not up to date, so a template that does not work
     * stops at one replica of one shard. None while slots move.
     */
    private Optional<Shard> updating() {
        return needed().stream()
                .filter(shard -> !shard.settled()
                        || shard.members().stream()
                                .anyMatch(member -> member.pod().outdated()))
                .findFirst()
                .filter(shard -> plan().isEmpty());
    }

    /** The first pod of each shard, while a new group waits for its backup. */
    @Override
    public List<MemberState> awaitingBackup() {
        List<MemberState> first = whole.members().stream()
                .filter(member ->
                        member.pod().ordinal() == 0 && Shard.state(member).isPresent())
                .toList();
        // One that is between its gate and running does not say which slots it has.
        boolean starting = ShardMasters.anyRuns(this)
                && first.stream()
                        .anyMatch(member -> ShardMasters.gate(member).isEmpty()
                                && Shard.node(member).isEmpty());
        boolean due = first.size() == shards.size() && ShardMasters.lacksBackup(this) && !starting;
        return due ? first : List.of();
    }
}
