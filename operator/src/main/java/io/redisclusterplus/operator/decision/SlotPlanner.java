package io.redisclusterplus.operator.decision;

import io.redisclusterplus.api.Sharding;
import io.redisclusterplus.wire.ShardState;
import io.redisclusterplus.wire.Slots;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** Chooses the slots to move so that the shards end up with about the same memory, and as few move as that allows. */
final class SlotPlanner {
    /** Added to each slot's bytes, so that empty slots are spread too. */
    private static final long EMPTY_SLOT = 64;

    /** The estimates are from samples, so a move must leave this share of the target's free memory unused. */
    private static final double MARGIN = 0.1;

    private final long[] bytes = new long[Slots.COUNT];
    private final List<ShardState.Survey> surveys;
    private final long[] weight;
    private final long[] gained;

    /** One survey for each shard. */
    SlotPlanner(List<ShardState.Survey> surveys) {
        this.surveys = surveys;
        weight = new long[surveys.size()];
        gained = new long[surveys.size()];
        for (int shard = 0; shard < surveys.size(); shard++) {
            int[] slots = surveys.get(shard).slots().stream().toArray();
            for (int i = 0; i < slots.length; i++) {
                bytes[slots[i]] = surveys.get(shard).bytes().get(i);
                weight[shard] += bytes[slots[i]] + EMPTY_SLOT;
            }
        }
    }

    /**
     * Each shard gives from the top of its slots, and to one target for as long as it can, which keeps ranges whole.
     */
    List<Sharding.Transfer> plan(int wanted) {
        long mean = LongStream.of(weight).sum() / wanted;
        List<Sharding.Transfer> transfers = new ArrayList<>();
        for (int from = surveys.size() - 1; from >= 0; from--) {
            Map<Integer, BitSet> given = new TreeMap<>();
            int[] slots = surveys.get(from).slots().stream().toArray();
            boolean leaving = from >= wanted;
            int to = lightest(wanted);
            for (int i = slots.length - 1; i >= (leaving ? 0 : 1); i--) {
                long slot = bytes[slots[i]] + EMPTY_SLOT;
                if (weight[to] + slot / 2 > mean) {
                    to = lightest(wanted);
                }
                if (leaving || (weight[from] - slot / 2 > mean && weight[to] + slot / 2 <= mean && gained[from] == 0)) {
                    given.computeIfAbsent(to, shard -> new BitSet()).set(slots[i]);
                    weight[from] -= slot;
                    weight[to] += slot;
                    gained[to] += bytes[slots[i]];
                }
            }
            int source = from;
            given.forEach((target, moved) -> transfers.add(new Sharding.Transfer(
                    source, target, Slots.of(moved.stream()).text())));
        }
        return transfers;
    }

    private int lightest(int wanted) {
        return IntStream.range(0, wanted)
                .boxed()
                .min(Comparator.comparingLong(shard -> weight[shard]))
                .orElseThrow();
    }

    /** After {@link #plan}, the first shard that would have to evict or refuse writes. */
    Optional<String> overflow() {
        return IntStream.range(0, surveys.size())
                .filter(shard ->
                        gained[shard] > 0 && gained[shard] > surveys.get(shard).freeBytes() * (1 - MARGIN))
                .mapToObj(shard ->
                        "shard " + shard + " would get " + Math.ceilDiv(gained[shard], 1 << 20) + " MiB and has "
                                + Math.max(0, surveys.get(shard).freeBytes() >> 20) + " MiB free under maxmemory")
                .findFirst();
    }
}
