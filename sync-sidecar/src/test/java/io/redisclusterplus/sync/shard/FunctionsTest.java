package io.redisclusterplus.sync.shard;

import static io.redisclusterplus.sync.shard.SlotMoves.move;
import static io.redisclusterplus.sync.shard.SlotMoves.slotsOf;
import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.redis.ClusterNodes;
import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.Redis;
import io.redisclusterplus.redis.RedisConnector;
import io.redisclusterplus.testkit.Engine;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.RedisCluster;
import io.redisclusterplus.testkit.RedisServer;
import io.redisclusterplus.time.MonotonicClock;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.Slots;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import redis.clients.jedis.Jedis;

class FunctionsTest {
    private static void load(RedisServer node, String library, int version) {
        node.run(jedis ->
                jedis.functionLoadReplace("#!lua name=%1$s\nredis.register_function('%1$s', function() return %2$d end)"
                        .formatted(library, version)));
    }

    private static Object call(RedisServer node, String function) {
        return node.ask(jedis -> jedis.fcall(function, List.of(), List.of()));
    }

    @Test
    void slotsBringTheirFunctionsButReplaceNoneOfAMasterThatServes() {
        try (RedisCluster cluster = new RedisCluster(2)) {
            RedisServer added = cluster.addNode();
            load(cluster.node(0), "both", 2);
            load(cluster.node(0), "first", 2);
            load(cluster.node(1), "both", 3);
            load(added, "both", 1);

            move(cluster.node(0), "0-9", added);
            move(cluster.node(0), "10-19", cluster.node(1));

            assertThat(List.of(call(added, "both"), call(added, "first"))).containsExactly(2L, 2L);
            // Redis's own atomic migration carries every library, and replaces the target's.
            long kept = Engine.current() == Engine.REDIS_8_10 ? 2 : 3;
            assertThat(List.of(call(cluster.node(1), "both"), call(cluster.node(1), "first")))
                    .containsExactly(kept, 2L);
        }
    }

    @Test
    void aMasterThatStartsEmptyGetsTheFunctionsWithTheSlotsItTakesOver() throws IOException {
        try (RedisCluster cluster = new RedisCluster(1)) {
            load(cluster.node(0), "library", 1);
            RedisServer empty = cluster.addNode();
            cluster.nodes().forEach(node -> node.run(jedis -> jedis.clusterDelSlotsRange(0, 0)));
            try (Redis redis = new Redis(Address.parse(empty.address()), Login.NONE)) {
                Membership membership = new Membership(
                        MonotonicClock.SYSTEM, RedisConnector.SOCKETS, redis, () -> Login.NONE, () -> Login.NONE);

                Eventually.holds("the slot to be taken", () -> {
                    redis.pipelineWithErrors(List.of(List.of("CLUSTER", "DELSLOTS", 0)));
                    membership.adopt(ClusterNodes.of(redis), new Slots("0"), FailoverTimeout.DEFAULT);
                    return !slotsOf(empty).isEmpty();
                });
            }

            assertThat(empty.<List<?>>ask(Jedis::functionList)).hasSize(1);
        }
    }
}
