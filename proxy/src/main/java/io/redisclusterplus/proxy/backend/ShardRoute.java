package io.redisclusterplus.proxy.backend;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The members of one shard. */
public final class ShardRoute {
    private final @Nullable Backend master;
    private final List<Backend> replicas;
    private final int firstSlot;
    private int rotation;

    ShardRoute(@Nullable Backend master, List<Backend> replicas, int firstSlot) {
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
     *
     * @param spareMaster the master gets the read only if no replica will do
     */
    public @Nullable BackendLink leastBusyReplica(Profile profile, long since, long now, boolean spareMaster) {
        int members = replicas.size() + 1;
        rotation = (rotation + 1) % members;
        BackendLink best = null;
        int least = Integer.MAX_VALUE;
        for (int i = 0; i < members && least > 0; i++) {
            int place = (rotation + i) % members;
            Backend backend = place < replicas.size() ? replicas.get(place) : spareMaster ? null : master;
            if (backend == null
                    || backend.outstanding >= least
                    || !backend.instance().answers(now)) {
                continue;
            }
            BackendLink link =
                    backend != master && backend.instance().freshAt() > since ? backend.readable(profile, now) : null;
            if (link != null || backend == master) {
                best = link;
                least = backend.outstanding;
            }
        }
        return best;
    }

    /**
     * Whether a replica's word must do for reads that are the master's, since no key can have left for another shard.
     */
    public boolean replicasStandIn() {
        return master != null
                && master.instance().isDown()
                && !master.instance().movesSlots();
    }

    /** Whether the master is short of CPU, and has enough replicas to be spared the reads. */
    public boolean needsMasterSpared() {
        return replicas.size() > 1 && master != null && master.control().isStrained();
    }

    public boolean masterAnswers(long now) {
        return master != null && master.instance().answers(now);
    }

    /** Whether the master's process is gone, and no other has its place yet. */
    public boolean isOrphaned() {
        return master != null && master.instance().isDown();
    }
}
