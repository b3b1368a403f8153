package io.redisclusterplus.operator.decision;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.AssignmentBuilder;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.PodContract;
import io.redisclusterplus.wire.ShardOrder;
import io.redisclusterplus.wire.ShardState;
import io.redisclusterplus.wire.Slots;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What each sidecar of a sharded group is told. */
@RecordBuilder.Include(ShardOrder.class)
final class ShardOrders {
    private final ShardedGroup all;
    private final Instant now;
    private final List<Address> everyone;
    private final long survey;
    private final boolean hibernate;
    private final FailoverTimeout timeout;
    private final Optional<Shard> handingOver;

    ShardOrders(ShardedGroup all, Instant now) {
        this.all = all;
        this.now = now;
        everyone = all.needed().stream()
                .flatMap(shard -> shard.members().stream())
                .filter(member ->
                        member.pod().host() != null && Shard.node(member).isPresent())
                .map(ShardOrders::redisAt)
                .toList();
        survey = Resharding.survey(all);
        timeout = timeout(all.whole());
        hibernate = Hibernation.begun(all);
        handingOver = hibernate ? Optional.empty() : ShardMasters.handingOver(all, now);
    }

    /** A master that is cut off stops writing by the timeout that it has, so the others must not replace it sooner. */
    private static FailoverTimeout timeout(GroupSnapshot whole) {
        Stream<FailoverTimeout> unheard = whole.members().stream()
                .filter(member -> member.silent() && member.pod().redisRunning())
                .flatMap(member -> Optional.ofNullable(member.lastReport()).map(MemberReport::assignment).stream())
                .map(assignment -> assignment.tuning().timeout());
        return Stream.concat(Stream.of(GroupSnapshot.longestTimeout(whole.members())), unheard)
                .max(Comparator.naturalOrder())
                .orElseThrow();
    }

    static Address redisAt(MemberState member) {
        return new Address(requireNonNull(member.pod().host()), PodContract.REDIS_PORT);
    }

    /** The assignments that the shard's members do not have yet. */
    Stream<Assignment> due(Shard shard) {
        Optional<MemberState> toStart = ShardMasters.toStart(all, shard, now).winner();
        Optional<MemberState> toTakeOver =
                ShardMasters.toTakeOver(shard, timeout).filter(any -> all.needs(shard));
        FillSources sources = new FillSources(shard, now);
        return shard.members().stream()
                .filter(member -> member.pod().host() != null)
                .flatMap(member -> {
                    ShardOrder order = order(
                            shard, member, toStart.equals(Optional.of(member)), toTakeOver.equals(Optional.of(member)));
                    Assignment wanted = assignment(shard, member, sources, order);
                    boolean has =
                            member.lastReport() != null && member.lastReport().follows(wanted);
                    return has ? Stream.empty() : Stream.of(wanted);
                });
    }

    private ShardOrder order(Shard shard, MemberState member, boolean start, boolean takeOver) {
        boolean master = shard.master().equals(Optional.of(member));
        return ShardOrderBuilder.builder()
                .everyone(all.needs(shard) ? everyone : List.of())
                .adopt(master ? SlotAdoption.due(all, shard) : Slots.NONE)
                .survey(master ? survey : 0)
                .masterId(shard.masterNode().map(ShardState.Node::id).orElse(null))
                .startAsMaster(ShardMasters.gate(member)
                        .filter(any -> start)
                        .map(ShardState.Gate::attempt)
                        .orElse(null))
                .promotion(promotion(shard, member, takeOver))
                .move(master && handingOver.isEmpty() ? Resharding.move(all, shard) : null)
                .build();
    }

    /** A master that has not been met by the others yet would give a joiner a view without them, so it is no source. */
    private Assignment assignment(Shard shard, MemberState member, FillSources sources, ShardOrder order) {
        AssignmentBuilder assignment = Assignment.to(
                        member.pod().uid(),
                        all.whole().intent().epoch(),
                        member.tuning().with(timeout))
                .makeRoom(shard.needsRoom())
                .hibernate(hibernate)
                .endScript(Switchovers.scriptIsInTheWay(shard, member))
                .terminating(member.pod().terminating())
                .shard(order);
        shard.masterProcess()
                .ifPresent(master -> assignment
                        .master(master)
                        .source(shard.writable() ? sources.of(member, master) : null)
                        .wave(sources.wave()));
        return assignment.build();
    }

    private ShardOrder.@Nullable Promotion promotion(Shard shard, MemberState member, boolean forced) {
        boolean planned =
                handingOver.filter(one -> one.index() == shard.index()).isPresent()
                        && ShardMasters.successorOf(shard).equals(member)
                        && all.shards().stream().noneMatch(any -> any.work().busy());
        return Shard.node(member)
                .map(ShardState.Node::masterId)
                .filter(any -> forced || planned)
                .map(replaces -> new ShardOrder.Promotion(replaces, forced))
                .orElse(null);
    }
}
