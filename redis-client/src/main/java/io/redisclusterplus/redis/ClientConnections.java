package io.redisclusterplus.redis;

import io.redisclusterplus.wire.RedisUser;
import java.io.IOException;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** Closes the connections of users' clients, whichever ACL user they are, and leaves the product's own. */
public final class ClientConnections {
    /** The proxy follows a handover by itself, and could not tell what became of a write on a closed connection. */
    private static final String PROXY = "rcp-proxy";

    private static final Pattern CLIENT = Pattern.compile("(?m)^id=(\\d+) .*? name=(\\S*) .* user=(\\S+)");

    private ClientConnections() {}

    public static void closeAll(RedisCommands redis) throws IOException {
        for (String user : redis.users()) {
            if (!user.startsWith(RedisUser.OWN_PREFIX)) {
                redis.command("CLIENT", "KILL", "USER", user);
            }
        }
    }

    public static void closeAllButProxies(RedisCommands redis) throws IOException {
        List<MatchResult> clients = CLIENT.matcher(redis.text("CLIENT", "LIST"))
                .results()
                .filter(client -> !client.group(3).startsWith(RedisUser.OWN_PREFIX))
                .toList();
        if (clients.stream().noneMatch(client -> client.group(2).equals(PROXY))) {
            closeAll(redis);
            return;
        }
        for (MatchResult client : clients) {
            if (!client.group(2).equals(PROXY)) {
                redis.command("CLIENT", "KILL", "ID", client.group(1), "TYPE", "normal");
                redis.command("CLIENT", "KILL", "ID", client.group(1), "TYPE", "pubsub");
            }
        }
    }
}
