package io.redisclusterplus.proxy.routing;

import io.redisclusterplus.wire.Address;

/** What routing and commands may ask of a client's connection. */
public interface ClientChannel {
    /** Has the connection go on before this turn of the loop writes. */
    void wake();

    /** Has the connection go on when a link or a shard changes, or in a few milliseconds. */
    void park();

    /** Whether the connection waits for a reply before it goes on, and so must be woken by one. */
    boolean awaitsRoom();

    /** Takes no more commands, and closes once those that it has taken are answered. */
    void closeAfterReplies();

    /** Closes the connection, after one attempt to write the replies that it has. */
    void hangUp();

    /** Closes the connection at once, for a limit that the client has passed. */
    void evict(String why);

    /** Closes the connection at once, for a failure. */
    void abort(Throwable failure);

    boolean isClosed();

    /** Whether the connection takes no more commands. */
    boolean isClosing();

    Address remoteAddress();

    Address localAddress();
}
