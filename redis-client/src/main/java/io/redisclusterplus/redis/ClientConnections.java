package io.redisclusterplus.redis;

import io.redisclusterplus.wire.RedisUser;
import java.io.IOException;
import java.net.InetAddress;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Closes the connections of users' clients, whichever ACL user they are, and leaves the product's own. */
public final class ClientConnections {
    /** The proxy follows a handover by itself, and could not tell what became of a write on a closed connection. */
    private static final String PROXY = "rcp-proxy";

    private static final Pattern CLIENT = Pattern.compile("(?m)^id=(\\d+) .*? name=(\\S*) .* cmd=(\\S*) user=(\\S+)");

    private static final Pattern ORIGIN = Pattern.compile("(?m)^id=(\\d+) addr=\\[?(\\S*?)]?:\\d+ .* user=(\\S+)");

    private record Client(String id, boolean proxy, String lastCommand) {}

    private ClientConnections() {}

    public static void closeAll(RedisCommands redis) throws IOException {
        for (String user : redis.users()) {
            if (!user.startsWith(RedisUser.OWN_PREFIX)) {
                redis.command("CLIENT", "KILL", "USER", user);
            }
        }
    }

    public static void closeAllButProxies(RedisCommands redis) throws IOException {
        List<Client> clients = list(redis);
        if (clients.stream().noneMatch(Client::proxy)) {
            closeAll(redis);
        } else {
            closeUnlessProxy(redis, clients.stream());
        }
    }

    /** Closes the clients whose last command is one of {@code commands}, which are in lower case. Proxies stay open. */
    public static void closeWhoseLastCommandIs(Set<String> commands, RedisCommands redis) throws IOException {
        closeUnlessProxy(redis, list(redis).stream().filter(client -> commands.contains(client.lastCommand())));
    }

    /**
     * Closes the connections of one of the product's own users that come from neither this pod nor one of those
     * addresses.
     */
    public static void closeUnlessFrom(List<String> hosts, String user, RedisCommands redis) throws IOException {
        Set<InetAddress> spared = Stream.concat(hosts.stream(), Stream.of("127.0.0.1", "::1"))
                .map(InetAddress::ofLiteral)
                .collect(Collectors.toSet());
        redis.pipeline(ORIGIN.matcher(redis.text("CLIENT", "LIST"))
                .results()
                .filter(line -> line.group(3).equals(user) && !spared.contains(InetAddress.ofLiteral(line.group(2))))
                .map(line -> List.<Object>of("CLIENT", "KILL", "ID", line.group(1)))
                .toList());
    }

    private static List<Client> list(RedisCommands redis) throws IOException {
        return CLIENT.matcher(redis.text("CLIENT", "LIST"))
                .results()
                .filter(line -> !line.group(4).startsWith(RedisUser.OWN_PREFIX))
                .map(line -> new Client(line.group(1), line.group(2).equals(PROXY), line.group(3)))
                .toList();
    }

    private static void closeUnlessProxy(RedisCommands redis, Stream<Client> clients) throws IOException {
        redis.pipeline(clients.filter(client -> !client.proxy())
                .flatMap(client -> Stream.of("normal", "pubsub")
                        .map(type -> List.<Object>of("CLIENT", "KILL", "ID", client.id(), "TYPE", type)))
                .toList());
    }
}
