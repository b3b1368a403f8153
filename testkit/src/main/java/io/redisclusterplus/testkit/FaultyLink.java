package io.redisclusterplus.testkit;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;

/** A TCP forwarder on loopback whose answers can be counted, slowed, stopped, damaged and cut. */
public final class FaultyLink implements AutoCloseable {
    private final ServerSocket listener = new ServerSocket(0, 64, InetAddress.getLoopbackAddress());
    private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
    private final AtomicLong answered = new AtomicLong();
    private final int target;
    private volatile long bytesPerSecond = Long.MAX_VALUE;
    private volatile long stallAfter = Long.MAX_VALUE;
    private volatile Consumer<ByteBuffer> damage = bytes -> {};

    public FaultyLink(int target) throws IOException {
        this.target = target;
        Thread.ofPlatform().daemon().start(this::acceptAll);
    }

    public int port() {
        return listener.getLocalPort();
    }

    /** The bytes that came back from the target. */
    public long answeredBytes() {
        return answered.get();
    }

    /** Limits each connection. */
    public void slowTo(long bytesPerSecond) {
        this.bytesPerSecond = bytesPerSecond;
    }

    /** Holds up any connection that has itself carried this much, so small ones go on. */
    public void stallAfter(long bytes) {
        stallAfter = bytes;
    }

    public void resume() {
        stallAfter = Long.MAX_VALUE;
    }

    /** Lets {@code damage} change each piece of an answer. */
    public void damage(Consumer<ByteBuffer> damage) {
        this.damage = damage;
    }

    private void acceptAll() {
        while (!listener.isClosed()) {
            try {
                Socket client = listener.accept();
                sockets.add(client);
                Thread.ofPlatform().daemon().start(() -> forward(client));
            } catch (IOException e) {
                return;
            }
        }
    }

    private void forward(Socket client) {
        try (client;
                Socket server = new Socket(InetAddress.getLoopbackAddress(), target)) {
            client.setTcpNoDelay(true);
            server.setTcpNoDelay(true);
            Thread.ofPlatform().daemon().start(() -> forwardRequests(client, server));
            byte[] buffer = new byte[64 << 10];
            long carried = 0;
            for (int count; (count = server.getInputStream().read(buffer)) > 0; carried += count) {
                while (carried >= stallAfter && !client.isClosed()) {
                    LockSupport.parkNanos(1_000_000);
                }
                damage.accept(ByteBuffer.wrap(buffer, 0, count).slice());
                answered.addAndGet(count);
                client.getOutputStream().write(buffer, 0, count);
                LockSupport.parkNanos(count * 1_000_000_000L / bytesPerSecond);
            }
        } catch (IOException e) {
            // One end has gone, and now so has the other.
        }
    }

    private static void forwardRequests(Socket client, Socket server) {
        try (client;
                server) {
            client.getInputStream().transferTo(server.getOutputStream());
        } catch (IOException e) {
            // As above.
        }
    }

    /** Cuts every connection, and takes no more. */
    @Override
    public void close() throws IOException {
        listener.close();
        for (Socket socket : sockets) {
            socket.close();
        }
    }
}
