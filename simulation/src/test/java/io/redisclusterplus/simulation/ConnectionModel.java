package io.redisclusterplus.simulation;

import java.net.SocketException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/**
 * A TCP connection to a Redis. What either end sends waits while the two are cut off, and arrives when they are not.
 */
final class ConnectionModel {
    private static final String[] END = {};

    final RedisModel server;
    final long id;

    /** What the server's kernel has, and Redis has not yet run. */
    final Deque<String[]> received = new ArrayDeque<>();

    /** Made in this turn of the event loop. They go out at its end, unless the connection has been closed by then. */
    final List<Object> unsent = new ArrayList<>();

    String user = "default";
    String name = "";
    String lastCommand = "";
    /** When its blocking read times out, or -1. */
    long blockedUntil = -1;

    /** Its next command is a write that waits for a pause to end. */
    boolean postponed;

    boolean watching;
    boolean watchedKeyTouched;
    /** Null outside MULTI. */
    List<String[]> transaction;

    /** One of its transaction's commands was refused. */
    boolean transactionFailed;

    /** When its client last sent a command. */
    long sentAt;

    boolean closedByClient;
    boolean closedByServer;
    boolean closeAfterReply;

    private final World world;
    private final Object client;
    private final Deque<String[]> inTransit = new ArrayDeque<>();
    private final Deque<Object> replies = new ArrayDeque<>();

    /** An error that Redis sent. */
    record Refusal(String text) {}

    ConnectionModel(World world, Object client, RedisModel server) {
        this.world = world;
        this.client = client;
        this.server = server;
        id = ++server.connectionsAccepted;
        boolean refused = server.atMaxClients();
        server.connections.add(this);
        if (refused) {
            server.rejectedConnections++;
            replies.add(new Refusal("ERR max number of clients reached"));
            closedByServer = true;
        }
    }

    /** The answer to a client's write. It counts as acknowledged when it is sent. */
    record Written(int number, long sentAt) {}

    void flush() {
        if (!closedByServer) {
            unsent.forEach(reply -> {
                if (reply instanceof Written(int number, long sentAt)) {
                    world.acknowledged(server, number, sentAt);
                }
            });
            replies.addAll(unsent);
        }
        unsent.clear();
        closedByServer |= closeAfterReply;
    }

    /** Whether Redis would run its next command. */
    boolean hasWork() {
        return !closedByServer
                && !closeAfterReply
                && blockedUntil < 0
                && !received.isEmpty()
                && !(postponed && server.holdsWrites());
    }

    void unblockByForce() {
        unsent.add(new Refusal("UNBLOCKED force unblock from blocking operation, instance state changed"));
        blockedUntil = -1;
        closeAfterReply = true;
    }

    boolean isFrom(Object party) {
        return client == party;
    }

    private boolean connected() {
        return world.reaches(client, server.host);
    }

    void send(List<String[]> commands) {
        sentAt = world.now();
        inTransit.addAll(commands);
        new EventLoopModel(world, server).turn();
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

    boolean hasReply() throws SocketException {
        if (!connected()) {
            return false;
        }
        if (replies.isEmpty() && (closedByServer || server.dead)) {
            throw new SocketException("Connection reset");
        }
        return !replies.isEmpty();
    }

    /** The next reply, or null if none has arrived. */
    Object poll() throws SocketException {
        return hasReply() ? replies.remove() : null;
    }
}
