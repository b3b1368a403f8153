package io.redisclusterplus.proxy.session;

import static java.util.Objects.requireNonNull;

import io.netty.channel.unix.FileDescriptor;
import io.netty.handler.ssl.SslHandler;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How clients leave a proxy that is ending: closed when they have nothing in flight, or moved to its successor. */
public final class Departure {
    private static final int MAX_UNREAD = 4 << 20;

    private final long insistAt;
    private final @Nullable Courier courier;

    /** Carries a connection to another process. Several threads call it. */
    public interface Courier {
        /** Says whether the other process has it now. The sockets are the client's, then one for each of its lines. */
        boolean carry(Parcel parcel, List<FileDescriptor> sockets);
    }

    /**
     * @param insistAt from this time on, a client that never pauses is no longer read
     * @param courier null to close every client
     */
    public Departure(long insistAt, @Nullable Courier courier) {
        this.insistAt = insistAt;
        this.courier = courier;
    }

    /** The keys of a TLS session cannot leave the process. */
    private boolean moves(Session session) {
        return courier != null && session.channel.pipeline().get(SslHandler.class) == null;
    }

    /** Whether a session that is at rest must take no more commands. */
    boolean holds(Session session) {
        return moves(session) ? session.reader.buffered() < MAX_UNREAD : session.worker.turn.now() > insistAt;
    }

    /** Says whether the session has left. If not, it is asked again soon. */
    boolean takes(Session session) {
        if (session.isAtRest() && moves(session)) {
            if (holds(session) && Parcel.send(session, requireNonNull(courier))) {
                session.close();
                return true;
            }
        } else if (session.isAtRest() && session.pipeline.isEmpty() && (session.reader.isEmpty() || holds(session))) {
            session.closeAfterReplies();
            return true;
        }
        session.park();
        return false;
    }
}
