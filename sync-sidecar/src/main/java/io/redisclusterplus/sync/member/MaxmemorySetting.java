package io.redisclusterplus.sync.member;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.wire.Assignment;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Sets {@code maxmemory}. Only the sidecar knows what is in use at that moment, so it alone can lower the limit without
 * a loss. Room that the rehash guard gives back, or that a smaller member lacks, is taken only as far as it is free.
 */
public final class MaxmemorySetting {
    private static final String SETTING = Assignment.Maxmemory.SETTING;
    /** For the writes between looking and setting. */
    private static final long MARGIN = 256 << 10;

    private final RedisCommands redis;
    private final MemberStateStore stateStore;
    private List<Object> reached = List.of();
    private volatile @Nullable String refusal;

    public MaxmemorySetting(RedisCommands redis, MemberStateStore stateStore) {
        this.redis = redis;
        this.stateStore = stateStore;
    }

    /** For each turn. */
    public void keep(Info own, Assignment.Maxmemory order) throws IOException {
        List<Object> goal = List.of(own.runId(), order);
        if (goal.equals(reached)) {
            refusal = null;
            return;
        }
        String basis = stateStore.notes().maxmemoryBasis();
        boolean newBasis = !order.basis().equals(basis);
        if (newBasis && basis != null && wouldRefuseWrites(own, order)) {
            refusal = "the data takes more, and the policy evicts nothing,"
                    + " so every write would be refused. Delete keys first";
            return;
        }
        refusal = null;
        long present = unlimitedIfZero(own.number(SETTING));
        long next = next(own, order, newBasis);
        if (next != present) {
            next = next(redis.info("memory"), order, newBasis);
            redis.set(SETTING, Long.toString(next == Long.MAX_VALUE ? 0 : next));
        }
        stateStore.maxmemoryBasis(order.basis());
        reached = next == wanted(order) ? goal : List.of();
    }

    private static boolean wouldRefuseWrites(Info own, Assignment.Maxmemory order) {
        long limit = unlimitedIfZero(order.bytes());
        return order.chosen()
                && own.text("maxmemory_policy").equals("noeviction")
                && limit < Math.min(own.countedBytes(), unlimitedIfZero(own.number(SETTING)));
    }

    private static long next(Info now, Assignment.Maxmemory order, boolean newBasis) {
        long present = unlimitedIfZero(now.number(SETTING));
        long inUse = now.countedBytes() + MARGIN;
        // Steps of a few bytes would be a command on every turn.
        long sparing = Math.max(
                wanted(order), present - inUse < MARGIN && inUse > wanted(order) ? present : Math.min(present, inUse));
        return newBasis ? Math.min(sparing, unlimitedIfZero(order.bytes())) : sparing;
    }

    private static long wanted(Assignment.Maxmemory order) {
        return Math.min(unlimitedIfZero(order.bytes()), unlimitedIfZero(order.peersHold()));
    }

    private static long unlimitedIfZero(long bytes) {
        return bytes == 0 ? Long.MAX_VALUE : bytes;
    }

    /** Why the spec's value is not in effect. For any thread. */
    public Optional<String> refusal() {
        return Optional.ofNullable(refusal);
    }
}
