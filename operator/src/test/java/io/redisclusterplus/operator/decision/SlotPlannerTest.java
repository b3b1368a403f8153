package io.redisclusterplus.operator.decision;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.api.Sharding;
import io.redisclusterplus.wire.ShardState;
import io.redisclusterplus.wire.Slots;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SlotPlannerTest {
    private static List<ShardState.Survey> surveys(int holding, int all, long free, IntToLongFunction bytes) {
        return IntStream.range(0, all)
                .mapToObj(shard -> {
                    Slots slots = Slots.of(
                            IntStream.range(0, Slots.COUNT).filter(slot -> slot * holding / Slots.COUNT == shard));
                    return new ShardState.Survey(
                            1, slots, slots.stream().mapToLong(bytes).boxed().toList(), free);
                })
                .toList();
    }

    private static List<Slots> after(List<ShardState.Survey> surveys, int wanted) {
        List<Slots> owned =
                new ArrayList<>(surveys.stream().map(ShardState.Survey::slots).toList());
        for (Sharding.Transfer transfer : new SlotPlanner(surveys).plan(wanted)) {
            Slots slots = new Slots(transfer.slots());
            assertThat(slots.minus(surveys.get(transfer.from()).slots()))
                    .as("a slot moves once, from where it is")
                    .isEqualTo(Slots.NONE);
            owned.set(transfer.from(), owned.get(transfer.from()).minus(slots));
            owned.set(transfer.to(), owned.get(transfer.to()).plus(slots));
        }
        return owned;
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12})
    void anyChangeEvensTheMemoryOutAndEmptiesTheShardsThatGo(int seed) {
        Random random = new Random(seed);
        int holding = 1 + random.nextInt(8);
        int wanted = 2 + random.nextInt(8);
        long[] bytes = random.longs(Slots.COUNT, 0, 100_000).toArray();
        List<Slots> owned =
                after(surveys(holding, Math.max(holding, wanted), Long.MAX_VALUE, slot -> bytes[slot]), wanted);

        double mean = (double) LongStream.of(bytes).sum() / wanted;
        assertThat(owned.subList(0, wanted))
                .allSatisfy(slots -> assertThat(
                                slots.stream().mapToLong(slot -> bytes[slot]).sum() / mean)
                        .isBetween(0.98, 1.02));
        assertThat(owned.subList(wanted, owned.size())).allMatch(Slots::isEmpty);
        assertThat(owned.stream().mapToInt(Slots::size).sum()).isEqualTo(Slots.COUNT);
    }

    @Test
    void slotsGoByTheirMemoryAndByTheirNumberOnlyWhenEmpty() {
        assertThat(after(surveys(3, 4, 0, slot -> 0), 4))
                .extracting(Slots::size)
                .containsOnly(4096);
        List<Slots> skewed = after(surveys(2, 3, 0, slot -> slot < 300 ? 1L << 30 : 0), 3);
        assertThat(skewed)
                .extracting(slots -> slots.within(new Slots("0-299")).size())
                .containsOnly(100);
    }

    @Test
    void whatWouldNotFitIsNamed() {
        for (long free : List.of(29L << 20, 31L << 20)) {
            SlotPlanner planner = new SlotPlanner(surveys(3, 3, free, slot -> 10_240));
            planner.plan(2);
            assertThat(planner.overflow())
                    .isEqualTo(Optional.of("shard 0 would get 27 MiB and has 29 MiB free under maxmemory")
                            .filter(any -> free == 29L << 20));
        }
    }
}
