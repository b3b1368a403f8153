package io.redisclusterplus.operator.decision;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.PodContract;
import io.redisclusterplus.wire.ShardOrder;
import io.redisclusterplus.wire.ShardState;
import io.redisclusterplus.wire.Slots;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What each sidecar of a sharded group is told. */
final class ShardOrders {
    private final ShardedGroup all;
    private final Instant now;
    private final List<Address> everyone;
    private final long survey;
    private final FailoverTimeout timeout;
    private final int handingOver;

    ShardOrders(ShardedGroup all, Instant now) {
        this.all = all;
        this.now = now;
        everyone = all.needed().stream()
                .flatMap(shard -> shard.group().members().stream())
                .filter(member ->
                        member.pod().host() != null && Shard.node(member).isPresent())
                .map(ShardOrders::redisAt)
                .toList();
        survey = Resharding.survey(all, now);
        timeout = timeout(all.whole());
        handingOver = ShardMasters.handingOver(all, now).map(Shard::index).orElse(-1);
    }

    /** A master that is cut off stops writing by the timeout that it has, so the others must not replace it sooner. */
    private static FailoverTimeout timeout(GroupSnapshot whole) {
        Stream<FailoverTimeout> unheard = whole.members().stream()
                .filter(member -> member.silent() && member.pod().redisRunning())
                .flatMap(member -> Optional.ofNullable(member.lastReport()).map(MemberReport::assignment).stream())
                .map(assignment -> assignment.tuning().timeout());
        return Stream.concat(Stream.of(whole.timeout()), unheard)
                .max(Comparator.naturalOrder())
                .orElseThrow();
    }

    static Address redisAt(MemberState member) {
        return new Address(requireNonNull(member.pod().host()), PodContract.REDIS_PORT);
    }

    /** The assignments that the shard's members do not have yet. */
    Stream<Assignment> due(Shard shard) {
        Optional<MemberState> toStart = ShardMasters.toStart(all, shard, now);
        Optional<MemberState> toTakeOver =
                ShardMasters.toTakeOver(shard, timeout).filter(any -> all.needs(shard));
        boolean gathering = Assignments.gathering(shard.group(), now);
        return shard.group().members().stream()
                .filter(member -> member.pod().host() != null)
                .flatMap(member -> {
                    ShardOrder order = order(
                            shard, member, toStart.equals(Optional.of(member)), toTakeOver.equals(Optional.of(member)));
                    Assignment wanted =
                            assignment(shard, Assignments.of(shard.group(), member, false, gathering), order);
                    boolean has = member.lastReport() != null
                            && wanted.equals(member.lastReport().assignment());
                    return has ? Stream.empty() : Stream.of(wanted);
                });
    }

    private ShardOrder order(Shard shard, MemberState member, boolean start, boolean takeOver) {
        boolean master = shard.group().master().equals(Optional.of(member));
        return new ShardOrder(
                all.needs(shard) ? everyone : List.of(),
                shard.masterNode().map(ShardState.Node::id).orElse(null),
                ShardMasters.gate(member)
                        .filter(any -> start)
                        .map(ShardState.Gate::attempt)
                        .orElse(null),
                promotion(shard, member, takeOver),
                master ? SlotAdoption.due(all, shard) : Slots.NONE,
                master ? survey : 0,
                master && handingOver < 0 ? Resharding.move(all, shard) : null);
    }

    /** A master that has not been met by the others yet would give a joiner a view without them, so it is no source. */
    private Assignment assignment(Shard shard, Assignment plain, ShardOrder order) {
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
                plain.tuning().with(timeout),
                order);
    }

    private ShardOrder.@Nullable Promotion promotion(Shard shard, MemberState member, boolean forced) {
        boolean planned = shard.index() == handingOver
                && ShardMasters.successorOf(shard.group()).equals(member)
                && all.shards().stream().noneMatch(any -> any.work().busy());
        return Shard.node(member)
                .map(ShardState.Node::masterId)
                .filter(any -> forced || planned)
                .map(replaces -> new ShardOrder.Promotion(replaces, forced))
                .orElse(null);
    }
}
