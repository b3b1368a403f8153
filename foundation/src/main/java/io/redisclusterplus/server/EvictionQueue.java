package io.redisclusterplus.server;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.net.InetAddress;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/**
 * Chooses which connection to close when there are too many: the oldest one of the address that holds the most. So a
 * peer that floods a port loses its own connections, and nobody else's. Any thread may use it.
 */
public final class EvictionQueue<T> {
    private final Map<InetAddress, Peer<T>> peers = new LinkedHashMap<>();
    private final Map<T, InetAddress> addresses = new HashMap<>();
    private long weight;

    private static final class Peer<T> {
        final Map<T, Long> weights = new LinkedHashMap<>();
        long weight;
    }

    /** Adds a connection, or gives it another weight and leaves it its place. */
    public synchronized void put(T connection, InetAddress from, long newWeight) {
        Peer<T> peer = peers.computeIfAbsent(from, any -> new Peer<>());
        long change = newWeight - requireNonNullElse(peer.weights.put(connection, newWeight), 0L);
        addresses.put(connection, from);
        peer.weight += change;
        weight += change;
    }

    public synchronized void remove(T connection) {
        InetAddress from = addresses.remove(connection);
        if (from != null) {
            Peer<T> peer = requireNonNull(peers.get(from));
            long freed = requireNonNull(peer.weights.remove(connection));
            peer.weight -= freed;
            weight -= freed;
            if (peer.weights.isEmpty()) {
                peers.remove(from);
            }
        }
    }

    /** Takes out the connection that is to be closed. */
    public synchronized Optional<T> poll() {
        Optional<T> victim = peers.values().stream()
                .max(Comparator.comparingLong(peer -> peer.weight))
                .map(peer -> peer.weights.keySet().iterator().next());
        victim.ifPresent(this::remove);
        return victim;
    }

    /** The weight of all connections together. */
    public synchronized long weight() {
        return weight;
    }

    public synchronized int size() {
        return addresses.size();
    }
}
