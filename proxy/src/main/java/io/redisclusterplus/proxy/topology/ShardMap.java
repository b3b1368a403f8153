package io.redisclusterplus.proxy.topology;

import io.redisclusterplus.proxy.spec.CommandTable;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The servers as last seen. A master with replicas is one shard.
 *
 * @param shards in the order of their first slots; none while no master is known
 * @param endpoints each member under every name by which a redirection may call it
 */
public record ShardMap(
        boolean cluster, List<Shard> shards, Map<String, RedisInstance> endpoints, CommandTable commands) {
    public static final ShardMap UNKNOWN = new ShardMap(false, List.of(), Map.of(), CommandTable.EMPTY);

    /** The master is null while a group is between two. */
    public record Shard(@Nullable RedisInstance master, List<RedisInstance> replicas, BitSet slots) {}

    /** Whether there is one server, and none that could take its place. */
    public boolean isLoneServer() {
        return !cluster && endpoints.size() == 1;
    }

    public Stream<RedisInstance> masters() {
        return shards.stream().map(Shard::master).filter(Objects::nonNull);
    }

    public Stream<RedisInstance> mastersUp() {
        return masters().filter(master -> !master.isDown());
    }
}
