package io.redisclusterplus.sync.shard;

import io.redisclusterplus.redis.ClusterNodes;
import io.redisclusterplus.redis.Info;
import io.redisclusterplus.wire.ShardOrder;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * How a member of Redis Cluster is to change its role, from its order and from what its Redis says.
 *
 * @param masterToFollow null to go on as it is
 */
record ShardPlan(Promotion promotion, @Nullable String masterToFollow) {

    /** How it is to become master. */
    enum Promotion {
        NONE,
        /** With its master's help, and by a vote. */
        FAILOVER,
        /** With neither: the election is stuck, or its master has no slots, for which Redis holds none. */
        TAKEOVER
    }

    static ShardPlan of(ShardOrder order, ClusterNodes nodes, Info own) {
        return new ShardPlan(
                promotion(order, nodes, own), masterToFollow(order, nodes, own).orElse(null));
    }

    private static Promotion promotion(ShardOrder order, ClusterNodes nodes, Info own) {
        ShardOrder.Promotion ordered = order.promotion();
        boolean masterLost = !own.linkUp() || masterIsFailing(nodes);
        if (ordered == null
                || !ordered.replaces().equals(nodes.myself().masterId())
                || ordered.forced() != masterLost) {
            return Promotion.NONE;
        }
        boolean nothingToTake = !own.hasKeys()
                && nodes.master().filter(master -> master.slots().isEmpty()).isPresent();
        return ordered.forced() || nothingToTake ? Promotion.TAKEOVER : Promotion.FAILOVER;
    }

    /** A link to a master that has only fallen silent stays up for a minute. The bus notices within its timeout. */
    static boolean masterIsFailing(ClusterNodes nodes) {
        return nodes.master().filter(ClusterNodes.Node::failing).isPresent();
    }

    /** Redis follows a new master by its slots, so it does not find one that has none yet. */
    private static Optional<String> masterToFollow(ShardOrder order, ClusterNodes nodes, Info own) {
        ClusterNodes.Node myself = nodes.myself();
        Optional<ClusterNodes.Node> present = nodes.master();
        boolean slotless = present.filter(master -> !master.slots().isEmpty()).isEmpty();
        long epoch = present.map(ClusterNodes.Node::epoch).orElse(0L);
        boolean needed = own.isMaster() && (own.hasKeys() || own.number("connected_slaves") != 0);
        return nodes.node(order.masterId())
                .filter(line -> slotless && (!own.linkUp() || line.epoch() > epoch))
                .filter(line -> !needed && line.masterId() == null && line.connected())
                .map(ClusterNodes.Node::id)
                .filter(id -> !id.equals(myself.id()) && !id.equals(myself.masterId()));
    }
}
