package io.redisclusterplus.sync.shard;

import static io.redisclusterplus.testkit.RedisCluster.id;
import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.RedisCluster;
import io.redisclusterplus.testkit.RedisServer;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.args.ClusterFailoverOption;
import redis.clients.jedis.params.MigrateParams;

class SlotMigratorTest {
    /** That of the tag {b}. */
    private static final int SLOT = 3300;

    private static void awaitNews(RedisServer node, String news) {
        Eventually.holds(news, () -> node.ask(Jedis::clusterNodes).contains(news));
    }

    /** A member with no volume comes back as a new node, so its old one is forgotten. */
    private static void crashAndForget(RedisServer master, RedisServer successor, RedisServer other) {
        String gone = id(master);
        master.kill();
        successor.run(jedis -> jedis.clusterFailover(ClusterFailoverOption.TAKEOVER));
        other.run(jedis -> jedis.clusterForget(gone));
        awaitNews(other, " 0-");
    }

    private static void migrateOneOfTwoKeys(RedisServer source, RedisServer target) {
        source.run(jedis -> jedis.mset("{b}moved", "1", "{b}left", "2"));
        target.run(jedis -> jedis.clusterSetSlotImporting(SLOT, id(source)));
        source.run(jedis -> {
            jedis.clusterSetSlotMigrating(SLOT, id(target));
            jedis.migrate("127.0.0.1", target.port(), 0, 60_000, new MigrateParams(), "{b}moved");
        });
    }

    private static List<String> bothValues(RedisServer node) {
        return node.ask(jedis -> jedis.mget("{b}moved", "{b}left"));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aMoveResumesOnceTheFormerSourceIsForgottenOrIsAReplica(boolean crash) {
        try (RedisCluster cluster = new RedisCluster(2, "--cluster-require-full-coverage", "no")) {
            RedisServer source = cluster.node(0);
            RedisServer target = cluster.node(1);
            RedisServer successor = cluster.addReplicaOf(source);
            migrateOneOfTwoKeys(source, target);
            successor.awaitCaughtUpWith(source);
            if (crash) {
                crashAndForget(source, successor, target);
            } else {
                successor.run(Jedis::clusterFailover);
                awaitNews(target, "slave " + id(successor));
            }

            SlotMoves.move(successor, Integer.toString(SLOT), target);

            assertThat(bothValues(target)).containsExactly("1", "2");
        }
    }

    @Test
    void keysThatHaveMovedAreKeptWhenNeitherMasterKnowsOfTheMove() {
        try (RedisCluster cluster = new RedisCluster(2)) {
            RedisServer source = cluster.node(0);
            RedisServer target = cluster.node(1);
            migrateOneOfTwoKeys(source, target);
            source.run(jedis -> jedis.clusterSetSlotStable(SLOT));
            target.run(jedis -> jedis.clusterSetSlotStable(SLOT));

            SlotMoves.move(source, "3000-3500", target);

            assertThat(bothValues(target)).containsExactly("1", "2");
        }
    }
}
