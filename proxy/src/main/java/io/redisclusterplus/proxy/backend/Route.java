package io.redisclusterplus.proxy.backend;

import io.redisclusterplus.proxy.topology.Member;
import io.redisclusterplus.proxy.topology.Ticks;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The members of one shard. */
public final class Route {
    private final @Nullable Backend master;
    private final List<Backend> replicas;
    private final int firstSlot;
    private int rotation;

    Route(@Nullable Backend master, List<Backend> replicas, int firstSlot) {
        this.master = master;
        this.replicas = replicas;
        this.firstSlot = firstSlot;
    }

    public @Nullable Backend master() {
        return master;
    }

    public List<Backend> replicas() {
        return replicas;
    }

    /** A slot by which this shard can be found again after a failover. */
    public int firstSlot() {
        return firstSlot;
    }

    /**
     * The link to the replica that has the fewest commands outstanding, of those that are fresh at a time after {@code
     * since}. Null when the master has fewer still, or no replica will do. Equals take turns.
     */
    public @Nullable Link leastBusyReplica(Profile profile, long since, long now) {
        int members = replicas.size() + 1;
        rotation = (rotation + 1) % members;
        Link best = null;
        int least = Integer.MAX_VALUE;
        for (int i = 0; i < members && least > 0; i++) {
            int place = (rotation + i) % members;
            Backend backend = place == replicas.size() ? master : replicas.get(place);
            if (backend == null || backend.outstanding >= least || !answers(backend.member(), now)) {
                continue;
            }
            Link link = backend != master && backend.member().freshAt() > since ? backend.readable(profile, now) : null;
            if (link != null || backend == master) {
                best = link;
                least = backend.outstanding;
            }
        }
        return best;
    }

    private static boolean answers(Member member, long now) {
        return !member.isDown() && member.silence(now) < Ticks.SECOND / 2;
    }
}
