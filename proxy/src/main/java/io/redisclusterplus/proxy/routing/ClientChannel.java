package io.redisclusterplus.proxy.routing;

import io.redisclusterplus.wire.Address;

/** What routing and commands may ask of a client's connection. */
public interface ClientChannel {
    /** Goes on before this turn of the loop writes. */
    void wake();

    /** Goes on when a link or the topology changes, or in a few milliseconds. */
    void park();

    /** Whether a reply may let it go on. */
    boolean awaitsRoom();

    /** Takes no more commands, and closes once those that it has taken are answered. */
    void closeAfterReplies();

    /** Closes it, after one attempt to write the replies that it has. */
    void hangUp();

    /** Closes it at once, for a limit that it has passed. */
    void evict(String why);

    /** Closes it at once, for a failure. */
    void abort(Throwable failure);

    boolean isClosed();

    /** Whether it takes no more commands. */
    boolean isClosing();

    Address remoteAddress();

    Address localAddress();
}
