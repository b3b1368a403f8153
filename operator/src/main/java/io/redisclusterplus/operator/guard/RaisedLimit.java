package io.redisclusterplus.operator.guard;

import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.api.RehashGuard;
import io.redisclusterplus.api.RehashStatus;
import io.redisclusterplus.wire.Assignment;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.TreeMap;

/**
 * Puts a saved raise among a member's settings, so that one path sets {@code maxmemory} and nothing fights over it.
 *
 * <p>The spec always wins. A raise holds only in Auto, and only for a pod whose configured {@code maxmemory} is the one
 * that it was made over. So a new value takes effect as it is, and while pods are replaced for a new memory limit, the
 * old ones keep the raise that their data needs.
 */
public final class RaisedLimit {
    static final String SETTING = Assignment.Maxmemory.SETTING;

    private RaisedLimit() {}

    /** {@code settings} are those of the spec, for a pod with that memory limit in that shard. */
    public static Map<String, String> over(
            Map<String, String> settings, long podLimit, OptionalInt shard, RedisClusterPlus resource) {
        Map<String, String> raised = new TreeMap<>(settings);
        Optional.ofNullable(resource.getStatus())
                .filter(status -> resource.getSpec().rehashGuard().mode() == RehashGuard.Mode.AUTO)
                .map(status -> status.rehash())
                .flatMap(saved -> saved.raiseOf(shard))
                .filter(raise -> holds(raise, configured(settings, podLimit), podLimit))
                .ifPresent(raise -> raised.put(SETTING, Long.toString(raise.to())));
        return raised;
    }

    /** Identifies the {@code maxmemory} that a pod has without a raise. */
    public static String configured(Map<String, String> settings, long podLimit) {
        return settings.getOrDefault(SETTING, "the default for a limit of " + podLimit);
    }

    static boolean holds(RehashStatus.Raise raise, String configured, long podLimit) {
        return raise.configured().equals(configured) && raise.to() < podLimit;
    }
}
