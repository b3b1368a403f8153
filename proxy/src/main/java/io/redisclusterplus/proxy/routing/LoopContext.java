package io.redisclusterplus.proxy.routing;

import io.redisclusterplus.proxy.backend.Backends;
import io.redisclusterplus.proxy.backend.FlushBatcher;
import io.redisclusterplus.proxy.cache.ReplyCache;
import io.redisclusterplus.proxy.metrics.Traffic;
import io.redisclusterplus.proxy.topology.Discovery;

/** What all the clients of one event loop share. */
public record LoopContext(
        FlushBatcher batcher,
        Backends backends,
        Discovery discovery,
        RoutingPolicy policy,
        Traffic traffic,
        ReplyCache cache) {
    /**
     * Whether a read at the master counts only once that has said that it still is one. A node of a cluster redirects
     * reads when it is not, and a lone server has no successor.
     */
    public boolean mustConfirmMaster() {
        return policy.consistency() == Consistency.Strong && !backends.isCluster() && !backends.isLoneServer();
    }
}
