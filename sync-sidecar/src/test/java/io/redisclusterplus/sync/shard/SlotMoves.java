package io.redisclusterplus.sync.shard;

import io.redisclusterplus.redis.ClusterNodes;
import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.RedisConnector;
import io.redisclusterplus.sync.task.Threads;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.RedisCluster;
import io.redisclusterplus.testkit.RedisServer;
import io.redisclusterplus.time.MonotonicClock;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.ShardOrder;
import io.redisclusterplus.wire.Slots;
import java.io.IOException;
import java.util.List;
import redis.clients.jedis.Jedis;

/** Moves slots between real servers, as a sidecar does. */
final class SlotMoves {
    private SlotMoves() {}

    static void move(RedisServer from, String slots, RedisServer to) {
        ShardOrder.Move move = new ShardOrder.Move(new Slots(slots), Address.parse(to.address()), RedisCluster.id(to));
        try (SlotMigrator work = new SlotMigrator(
                MonotonicClock.SYSTEM,
                RedisConnector.SOCKETS,
                Threads.PLATFORM,
                Address.parse(from.address()),
                () -> Login.NONE,
                ConfirmingRelay::new)) {
            work.order(new ShardOrder(List.of(), null, null, null, Slots.NONE, 0, move));
            Eventually.waiting("the slots to move")
                    .ignoreExceptions()
                    .until(() -> slotsOf(to).within(move.slots()).equals(move.slots()));
        }
    }

    static Slots slotsOf(RedisServer node) throws IOException {
        return ClusterNodes.parse(node.ask(Jedis::clusterNodes)).myself().slots();
    }
}
