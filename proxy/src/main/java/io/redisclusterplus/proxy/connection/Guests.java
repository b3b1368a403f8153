package io.redisclusterplus.proxy.connection;

import io.netty.handler.ssl.SslHandler;
import io.redisclusterplus.proxy.topology.Ticks;
import io.redisclusterplus.server.EvictionQueue;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.Map;

/**
 * One event loop's clients that have not logged in. Anybody who can reach the proxy can be one, so they get a short
 * time and a fixed share of its memory, and they give way to others when it is full.
 */
public final class Guests {
    /** What an open connection costs before it has sent anything. */
    private static final int PLAIN_BYTES = 2 << 10;

    private static final int TLS_BYTES = 16 << 10;

    private final Limits limits;
    private final EvictionQueue<ClientConnection> queue = new EvictionQueue<>();
    private final Map<ClientConnection, Guest> guests = new HashMap<>();

    /**
     * What guests get.
     *
     * @param timeout in nanoseconds
     * @param bytes for all those of one event loop together
     */
    public record Limits(long timeout, long bytes) {}

    private record Guest(InetAddress from, long deadline, int fixedBytes) {}

    Guests(Limits limits) {
        this.limits = limits;
    }

    /** How many guests there are. Any thread may ask. */
    int count() {
        return queue.size();
    }

    /** Takes note of a new guest, or of the memory that one holds now. It may close any guest. */
    void weigh(ClientConnection client) {
        Guest guest = guests.computeIfAbsent(client, this::arrival);
        queue.put(client, guest.from(), guest.fixedBytes() + client.session().memoryAsGuest());
        while (queue.weight() > limits.bytes()) {
            evictOne();
        }
    }

    private Guest arrival(ClientConnection client) {
        InetSocketAddress peer = client.channel().remoteAddress();
        return new Guest(
                peer == null ? InetAddress.getLoopbackAddress() : peer.getAddress(),
                Ticks.now() + limits.timeout(),
                client.channel().pipeline().get(SslHandler.class) == null ? PLAIN_BYTES : TLS_BYTES);
    }

    /** Forgets a guest that has logged in, or gone. */
    void remove(ClientConnection client) {
        guests.remove(client);
        queue.remove(client);
    }

    /** Closes one guest to make room. Nothing is logged, since a stranger could fill the log. */
    void evictOne() {
        queue.poll().ifPresent(client -> {
            client.session().caller.context.traffic().evictions.incrementAndGet();
            client.close();
        });
    }

    void enforceDeadlines() {
        long now = Ticks.now();
        guests.entrySet().stream()
                .filter(guest -> now > guest.getValue().deadline())
                .map(Map.Entry::getKey)
                .toList()
                .forEach(client -> client.session().loginTimeIsUp());
    }
}
