package io.redisclusterplus.sync.shard;

import io.redisclusterplus.redis.ClusterNodes;
import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.redis.RedisConnector;
import io.redisclusterplus.wire.FailoverTimeout;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;

/**
 * The masters that vote in a failover. One refuses a replica that it does not know yet, or still takes for a master.
 * Redis then holds no other election for four node timeouts, while each new request would hold the master's writes. So
 * they are asked first.
 */
public record FailoverQuorum(RedisConnector connector, Supplier<Login> login, FailoverTimeout timeout) {
    private static final Duration TIMEOUT = Duration.ofMillis(500);

    /** Whether most masters know the replica whose view this is as a replica of its master. */
    public boolean wouldElect(ClusterNodes nodes) {
        List<ClusterNodes.Node> masters = nodes.nodes().stream()
                .filter(line -> line.masterId() == null && !line.slots().isEmpty())
                .toList();
        int majority = masters.size() / 2 + 1;
        return masters.stream()
                        .filter(master -> !master.failing() && knows(master, nodes.myself()))
                        .limit(majority)
                        .count()
                == majority;
    }

    private boolean knows(ClusterNodes.Node master, ClusterNodes.Node replica) {
        try (RedisCommands voter = connector.commands(master.address(), login, timeout.scale(TIMEOUT))) {
            return ClusterNodes.of(voter)
                    .node(replica.id())
                    .filter(seen -> seen.connected()
                            && seen.masterId() != null
                            && seen.masterId().equals(replica.masterId()))
                    .isPresent();
        } catch (IOException e) {
            return false;
        }
    }
}
