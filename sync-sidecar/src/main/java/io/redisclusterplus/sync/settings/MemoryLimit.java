package io.redisclusterplus.sync.settings;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.wire.Assignment;

/**
 * The wanted {@code maxmemory}. Only the sidecar knows what is in use at that moment, so it alone can lower the limit
 * without a loss. Room that the rehash guard gives back, or that a smaller member lacks, is taken only as far as it is
 * free.
 */
final class MemoryLimit {
    static final String REFUSAL =
            "the data takes more, and the policy evicts nothing, so every write would be refused. Delete keys first";

    /** For the writes between looking and setting. */
    private static final long MARGIN = 256 << 10;

    private MemoryLimit() {}

    /** 0 for no limit. */
    static long wanted(Assignment.Tuning tuning, Role role) {
        Assignment.Maxmemory order = requireNonNull(tuning.maxmemory());
        long present = present(role.own());
        long goal = Math.min(unlimitedIfZero(order.bytes()), unlimitedIfZero(order.peersHold()));
        long inUse = role.own().countedBytes() + MARGIN;
        // Steps of a few bytes would be a command on every turn.
        long next = Math.max(goal, present - inUse < MARGIN && inUse > goal ? present : Math.min(present, inUse));
        if (wouldRefuseWrites(tuning, role)) {
            next = present;
        } else if (!order.basis().equals(role.maxmemoryBasis())) {
            next = Math.min(next, unlimitedIfZero(order.bytes()));
        }
        return next == Long.MAX_VALUE ? 0 : next;
    }

    /** Whether the spec's new value must wait. */
    static boolean wouldRefuseWrites(Assignment.Tuning tuning, Role role) {
        Assignment.Maxmemory order = tuning.maxmemory();
        Info own = role.own();
        return order != null
                && role.maxmemoryBasis() != null
                && !order.basis().equals(role.maxmemoryBasis())
                && order.chosen()
                && tuning.settings()
                        .getOrDefault("maxmemory-policy", own.text("maxmemory_policy"))
                        .equalsIgnoreCase("noeviction")
                && unlimitedIfZero(order.bytes()) < Math.min(own.countedBytes(), present(own));
    }

    private static long present(Info own) {
        return unlimitedIfZero(own.number(Assignment.Maxmemory.SETTING));
    }

    private static long unlimitedIfZero(long bytes) {
        return bytes == 0 ? Long.MAX_VALUE : bytes;
    }
}
