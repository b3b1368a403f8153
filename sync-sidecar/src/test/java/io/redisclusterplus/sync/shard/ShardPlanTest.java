package io.redisclusterplus.sync.shard;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.redis.ClusterNodes;
import io.redisclusterplus.redis.Info;
import io.redisclusterplus.testkit.Clients;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.RedisCluster;
import io.redisclusterplus.testkit.RedisServer;
import io.redisclusterplus.wire.ShardOrder;
import io.redisclusterplus.wire.Slots;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import redis.clients.jedis.Jedis;

class ShardPlanTest {
    private static final String LINK_UP = "role:slave\nmaster_link_status:up";
    private static final String LINK_DOWN = "role:slave\nmaster_link_status:down";

    /** This node follows "old", which has those slots. The operator sees "new" as the shard's master. */
    private static ShardPlan plan(ShardOrder.Promotion promotion, String oldSlots, String info) throws IOException {
        ClusterNodes nodes = ClusterNodes.parse("""
                me a:1@2 myself,slave old 0 0 1 connected
                new b:1@2 master - 0 0 0 connected
                old c:1@2 master - 0 0 1 connected %s
                """.formatted(oldSlots));
        return ShardPlan.of(
                new ShardOrder(List.of(), "new", null, promotion, Slots.NONE, 0, null), nodes, Info.parse(info));
    }

    @Test
    void aFailoverNeedsTheLinkAndATakeoverItsLoss() throws IOException {
        ShardOrder.Promotion planned = new ShardOrder.Promotion("old", false);
        ShardOrder.Promotion forced = new ShardOrder.Promotion("old", true);

        assertThat(plan(planned, "0", LINK_UP).promotion()).isEqualTo(ShardPlan.Promotion.FAILOVER);
        assertThat(plan(planned, "0", LINK_DOWN).promotion()).isEqualTo(ShardPlan.Promotion.NONE);
        assertThat(plan(forced, "0", LINK_DOWN).promotion()).isEqualTo(ShardPlan.Promotion.TAKEOVER);
        assertThat(plan(forced, "0", LINK_UP).promotion()).isEqualTo(ShardPlan.Promotion.NONE);
    }

    @Test
    void aMasterThatIsSilentOnTheBusIsTakenOverFromWhileItsLinkIsStillUp() throws IOException {
        ClusterNodes nodes = ClusterNodes.parse("""
                me a:1@2 myself,slave old 0 0 1 connected
                old c:1@2 master,fail? - 0 0 1 disconnected 0
                """);
        ShardOrder order =
                new ShardOrder(List.of(), null, null, new ShardOrder.Promotion("old", true), Slots.NONE, 0, null);

        assertThat(ShardPlan.of(order, nodes, Info.parse(LINK_UP)).promotion()).isEqualTo(ShardPlan.Promotion.TAKEOVER);
    }

    @Test
    void anOrderToReplaceAnotherMasterIsIgnored() throws IOException {
        assertThat(plan(new ShardOrder.Promotion("earlier", true), "0", LINK_DOWN)
                        .promotion())
                .isEqualTo(ShardPlan.Promotion.NONE);
    }

    @Test
    void onlyAReplicaWhoseLostMasterHadNoSlotsIsPointedAtTheNewOne() throws IOException {
        assertThat(plan(null, "", LINK_DOWN).masterToFollow()).isEqualTo("new");
        assertThat(plan(null, "0", LINK_DOWN).masterToFollow()).isNull();
        assertThat(plan(null, "", LINK_UP).masterToFollow()).isNull();
    }

    @Test
    void aMasterWithNoSlotsIsTakenOverFromAndThenFollowsItsHeir() throws IOException {
        try (RedisCluster cluster = new RedisCluster(1)) {
            RedisServer old = cluster.addNode();
            RedisServer heir = cluster.addReplicaOf(old);
            RedisServer other = cluster.addReplicaOf(old);
            String heirId = RedisCluster.id(heir);
            assertThat(plan(heir, new ShardOrder.Promotion(RedisCluster.id(old), false), null)
                            .promotion())
                    .isEqualTo(ShardPlan.Promotion.TAKEOVER);
            heir.run(jedis -> Clients.command(jedis, "CLUSTER", "FAILOVER", "TAKEOVER"));
            Eventually.holds("the shard to follow its heir", () -> {
                for (RedisServer node : List.of(old, other)) {
                    Optional.ofNullable(plan(node, null, heirId).masterToFollow())
                            .ifPresent(id -> node.run(jedis -> jedis.clusterReplicate(id)));
                }
                return heir.count("connected_slaves") == 2;
            });
        }
    }

    private static ShardPlan plan(RedisServer node, ShardOrder.Promotion promotion, String masterId)
            throws IOException {
        return ShardPlan.of(
                new ShardOrder(List.of(), masterId, null, promotion, Slots.NONE, 0, null),
                ClusterNodes.parse(node.ask(Jedis::clusterNodes)),
                Info.parse(node.ask(Jedis::info)));
    }
}
