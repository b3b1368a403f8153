package io.redisclusterplus.simulation;

import java.net.SocketException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/**
 * A TCP connection to a Redis. What either end sends waits while the two are cut off, and arrives when they are not.
 */
final class ConnectionModel {
    private static final String[] END = {};

    final RedisModel server;
    final long openedAt;
    /** What the server's kernel has, and Redis has not yet run. */
    final Deque<String[]> received = new ArrayDeque<>();

    final Deque<Object> replies = new ArrayDeque<>();
    String user = "default";
    String name = "";
    /** When its blocking read times out, or -1. */
    long blockedUntil = -1;

    boolean watching;
    boolean watchedKeyTouched;
    /** Null outside MULTI. */
    List<String[]> transaction;

    boolean closedByClient;
    boolean closedByServer;

    private final World world;
    private final Object client;
    private final Deque<String[]> inTransit = new ArrayDeque<>();

    /** An error that Redis sent. */
    record Refusal(String text) {}

    ConnectionModel(World world, Object client, RedisModel server) {
        this.world = world;
        this.client = client;
        this.server = server;
        openedAt = world.now();
        server.connections.add(this);
        if (server.atMaxClients) {
            replies.add(new Refusal("ERR max number of clients reached"));
            closedByServer = true;
        }
    }

    boolean isFrom(Object party) {
        return client == party;
    }

    private boolean connected() {
        return world.reaches(client, server.host);
    }

    void send(List<String[]> commands) {
        inTransit.addAll(commands);
        new CommandModel(world, server).serve();
    }

    void close() {
        send(List.<String[]>of(END));
    }

    void deliver() {
        while (!inTransit.isEmpty() && connected()) {
            String[] command = inTransit.remove();
            if (command == END) {
                closedByClient = true;
            } else {
                received.add(command);
            }
        }
    }

    /** The next reply, or null if none has arrived. */
    Object poll() throws SocketException {
        if (!connected()) {
            return null;
        }
        if (replies.isEmpty() && (closedByServer || server.dead)) {
            throw new SocketException("Connection reset");
        }
        return replies.poll();
    }
}
