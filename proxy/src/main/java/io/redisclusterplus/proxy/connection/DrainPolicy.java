package io.redisclusterplus.proxy.connection;

import static java.util.Objects.requireNonNull;

import io.netty.handler.ssl.SslHandler;
import io.redisclusterplus.proxy.session.ClientSession;
import org.jspecify.annotations.Nullable;

/** How clients leave a proxy that is ending: closed when they have nothing in flight, or moved to its successor. */
public final class DrainPolicy {
    private static final int MAX_UNREAD = 4 << 20;

    private final long insistAt;
    private final @Nullable Migration migration;

    /** Moves a connection to another process. Several threads call it. */
    public interface Migration {
        /** Says whether the other process has it now. */
        boolean move(ClientConnection client);
    }

    /**
     * @param insistAt from this time on, a client that never pauses is no longer read
     * @param migration null to close every client
     */
    public DrainPolicy(long insistAt, @Nullable Migration migration) {
        this.insistAt = insistAt;
        this.migration = migration;
    }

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

    /** Says whether the client has left. If not, it is asked again soon. */
    boolean takes(ClientConnection client) {
        ClientSession session = client.session();
        if (session.isAtRest() && moves(client)) {
            if (holds(client) && requireNonNull(migration).move(client)) {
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
