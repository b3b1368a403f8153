package io.redisclusterplus.proxy.commands.clients;

import io.redisclusterplus.proxy.commands.tracking.Invalidations;
import java.util.Comparator;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The process's clients by their ids. */
public final class ClientRegistry {
    /**
     * Ids start at random, so that one which a client brings from another proxy names nobody here. They fit a double.
     */
    private final AtomicLong lastId =
            new AtomicLong(ThreadLocalRandom.current().nextLong(1, 1_000_000) * 1_000_000_000);

    private final Map<Long, ListedClient> clients = new ConcurrentHashMap<>();

    public long nextId() {
        return lastId.incrementAndGet();
    }

    public void add(ListedClient client) {
        clients.put(client.id(), client);
    }

    public void remove(ListedClient client) {
        clients.remove(client.id(), client);
    }

    @Nullable
    ListedClient find(long id) {
        return clients.get(id);
    }

    public @Nullable Invalidations invalidationsOf(long id) {
        ListedClient client = find(id);
        return client == null ? null : client.invalidations();
    }

    Stream<ListedClient> all() {
        return clients.values().stream().sorted(Comparator.comparingLong(ListedClient::id));
    }
}
