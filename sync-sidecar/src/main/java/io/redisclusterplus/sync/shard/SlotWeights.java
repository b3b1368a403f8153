package io.redisclusterplus.sync.shard;

import io.redisclusterplus.redis.ClusterNodes;
import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.wire.ShardState;
import io.redisclusterplus.wire.Slots;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Gatherers;

/** Estimates the memory of each slot from its number of keys and the sizes of a few. */
final class SlotWeights {
    private static final int SAMPLE = 16;
    private static final int SLOTS_AT_ONCE = 8;

    private SlotWeights() {}

    static ShardState.Survey survey(long id, RedisCommands redis) throws IOException {
        Slots slots = ClusterNodes.of(redis).myself().slots();
        List<Long> bytes = new ArrayList<>();
        for (List<Integer> some : slots.stream()
                .boxed()
                .gather(Gatherers.windowFixed(SLOTS_AT_ONCE))
                .toList()) {
            List<Long> counts = counts(redis, some);
            List<List<byte[]>> samples = keys(redis, some, SAMPLE);
            Iterator<Long> sizes = sizes(redis, samples).iterator();
            for (int i = 0; i < some.size(); i++) {
                long sum = 0;
                for (int key = 0; key < samples.get(i).size(); key++) {
                    sum += sizes.next();
                }
                bytes.add(sum * counts.get(i) / Math.max(1, samples.get(i).size()));
            }
        }
        return new ShardState.Survey(id, slots, bytes, redis.info("memory").freeBytes());
    }

    static List<Long> counts(RedisCommands redis, List<Integer> slots) throws IOException {
        return redis
                .pipeline(slots.stream()
                        .map(slot -> List.<Object>of("CLUSTER", "COUNTKEYSINSLOT", slot))
                        .toList())
                .stream()
                .map(Long.class::cast)
                .toList();
    }

    /** At most {@code most} keys of each slot. */
    static List<List<byte[]>> keys(RedisCommands redis, List<Integer> slots, int most) throws IOException {
        return redis
                .pipeline(slots.stream()
                        .map(slot -> List.<Object>of("CLUSTER", "GETKEYSINSLOT", slot, most))
                        .toList())
                .stream()
                .map(keys -> ((List<?>) keys).stream().map(byte[].class::cast).toList())
                .toList();
    }

    /** The size of each key in turn, which is 0 for one that has gone meanwhile. */
    static List<Long> sizes(RedisCommands redis, List<List<byte[]>> keys) throws IOException {
        return redis
                .pipelineWithErrors(keys.stream()
                        .flatMap(List::stream)
                        .map(key -> List.<Object>of("MEMORY", "USAGE", key))
                        .toList())
                .stream()
                .map(size -> size instanceof Long known ? known : 0L)
                .toList();
    }
}
