package io.redisclusterplus.operator.guard;

import io.redisclusterplus.wire.KeyspaceSample;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the guard knows of one pod.
 *
 * @param memoryLimit that of its Redis container
 * @param configured identifies the {@code maxmemory} that it has without a raise
 * @param settings those in effect, or null while they are not the wanted ones
 */
public record GuardedMember(
        String name,
        boolean master,
        long memoryLimit,
        String configured,
        @Nullable Map<String, String> settings,
        @Nullable KeyspaceSample sample) {}
