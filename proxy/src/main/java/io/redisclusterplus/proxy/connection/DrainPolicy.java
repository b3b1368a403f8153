package io.redisclusterplus.proxy.connection;

import static java.util.Objects.requireNonNull;

import io.netty.handler.ssl.SslHandler;
import io.redisclusterplus.proxy.session.ClientSession;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * How clients leave a proxy that is ending: closed when they have nothing in flight, or moved to its successor.
 *
 * @param insistAt from this time on, a client that never pauses is no longer read
 * @param migration moves a client, on its event loop, and says whether the successor has it; null to close every client
 */
public record DrainPolicy(long insistAt, @Nullable Predicate<ClientConnection> migration) {
    private static final int MAX_UNREAD = 4 << 20;

    /** The keys of a TLS session cannot leave the process, and the clients of a Sentinel expect to reconnect. */
    private boolean moves(ClientConnection client) {
        return migration != null
                && client.channel().pipeline().get(SslHandler.class) == null
                && !client.session().isSentinel();
    }

    /** Whether a client that is at rest must take no more commands. */
    boolean holds(ClientConnection client) {
        ClientSession session = client.session();
        return moves(client) ? session.reader.buffered() < MAX_UNREAD : session.caller.now() > insistAt;
    }

    /** Moves or closes the client if it is at rest, and says so. One that stays is asked again soon. */
    boolean takes(ClientConnection client) {
        ClientSession session = client.session();
        if (session.isAtRest() && moves(client)) {
            if (holds(client) && requireNonNull(migration).test(client)) {
                client.close();
                return true;
            }
        } else if (session.isAtRest() && session.caller.isIdle() && (session.reader.isEmpty() || holds(client))) {
            client.closeAfterReplies();
            return true;
        }
        client.park();
        return false;
    }
}
