package io.redisclusterplus.proxy.commands;

import java.util.Comparator;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The process's clients by their ids. A session may be changed only on its own event loop. */
public final class ClientRegistry {
    /**
     * Ids start at random, so that one which a client brings from another proxy names nobody here. They fit a double.
     */
    private final AtomicLong lastId =
            new AtomicLong(ThreadLocalRandom.current().nextLong(1, 1_000_000) * 1_000_000_000);

    private final Map<Long, ClientSession> sessions = new ConcurrentHashMap<>();

    public long nextId() {
        return lastId.incrementAndGet();
    }

    void add(ClientSession session) {
        sessions.put(session.login.label.id(), session);
    }

    void remove(ClientSession session) {
        sessions.remove(session.login.label.id(), session);
    }

    @Nullable
    ClientSession find(long id) {
        return sessions.get(id);
    }

    Stream<ClientSession> all() {
        return sessions.values().stream().sorted(Comparator.comparingLong(session -> session.login.label.id()));
    }
}
