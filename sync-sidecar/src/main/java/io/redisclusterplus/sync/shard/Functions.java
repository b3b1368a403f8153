package io.redisclusterplus.sync.shard;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.redis.ClusterNodes;
import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.redis.RedisErrorException;
import io.redisclusterplus.redis.Replies;
import java.io.IOException;
import java.util.List;

/** Redis Cluster keeps Functions on each master apart, so a master is given them before it is given slots. */
final class Functions {
    private Functions() {}

    /**
     * A target that serves slots already keeps its own version of a library. One that serves none takes the source's.
     */
    static void copy(RedisCommands source, RedisCommands target, ClusterNodes.Node targetNode) throws IOException {
        for (Object library : (List<?>) requireNonNull(source.command("FUNCTION", "LIST", "WITHCODE"))) {
            Object code = requireNonNull(Replies.pairs(library).get("library_code"));
            try {
                target.commandOfBytes(
                        targetNode.slots().isEmpty()
                                ? List.of("FUNCTION", "LOAD", "REPLACE", code)
                                : List.of("FUNCTION", "LOAD", code));
            } catch (RedisErrorException e) {
                if (!e.reply().matches("ERR Library .* already exists")) {
                    throw e;
                }
            }
        }
    }
}
