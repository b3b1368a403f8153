package io.redisclusterplus.sync.shard;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.redis.ClusterNodes;
import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.Redis;
import io.redisclusterplus.redis.RedisConnector;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.RedisCluster;
import io.redisclusterplus.testkit.RedisServer;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.FailoverTimeout;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class FailoverQuorumTest {
    private static final Login LOGIN = new Login("", "");

    private static boolean wouldElect(RedisServer replica) throws IOException {
        try (Redis redis = new Redis(Address.parse(replica.address()), LOGIN)) {
            return new FailoverQuorum(RedisConnector.SOCKETS, () -> LOGIN, FailoverTimeout.DEFAULT)
                    .wouldElect(ClusterNodes.of(redis));
        }
    }

    @Test
    void aReplicaAsksToBeMasterOnlyWhileMostMastersKnowIt() throws IOException {
        try (RedisCluster cluster = new RedisCluster(3)) {
            RedisServer replica = cluster.addReplicaOf(cluster.node(0));

            cluster.node(1).kill();
            Eventually.holds("two votes of three", () -> wouldElect(replica));

            cluster.node(2).run(jedis -> jedis.clusterForget(RedisCluster.id(replica)));
            assertThat(wouldElect(replica)).isFalse();
        }
    }
}
