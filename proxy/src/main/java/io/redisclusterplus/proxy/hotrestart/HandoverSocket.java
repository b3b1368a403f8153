package io.redisclusterplus.proxy.hotrestart;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import com.google.gson.JsonParseException;
import io.netty.channel.unix.FileDescriptor;
import io.netty.channel.unix.Socket;
import io.redisclusterplus.proxy.topology.Ticks;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;

/**
 * A Unix socket between two proxies, which carries JSON messages and open sockets. Netty's sockets do not block, so a
 * call here polls until it can go on, or until the other side has been silent for too long.
 */
public final class HandoverSocket implements AutoCloseable {
    private static final Gson JSON = new Gson();
    private static final int CHUNK = 64 << 10;

    private final Socket socket;
    private final ByteBuffer buffer = ByteBuffer.allocateDirect(CHUNK);
    private Duration patience = Duration.ofSeconds(10);

    private interface Attempt {
        /** 0 when it would block, and negative at the end of the stream. */
        int make() throws IOException;
    }

    public HandoverSocket(Socket socket) {
        this.socket = socket;
    }

    /** Lifts the time limit, for the side that waits while the other finishes its clients' requests. */
    public void waitForEver() {
        patience = Duration.ofDays(365);
    }

    public void send(Object message) throws IOException {
        byte[] json = JSON.toJson(message).getBytes(UTF_8);
        ByteBuffer frame =
                ByteBuffer.allocate(4 + json.length).putInt(json.length).put(json);
        for (int at = 0; at < frame.capacity(); ) {
            int size = Math.min(CHUNK, frame.capacity() - at);
            buffer.put(0, frame, at, size);
            at += persist(() -> socket.write(buffer, 0, size));
        }
    }

    public void sendSocket(FileDescriptor open) throws IOException {
        // Netty answers -1 here when it would block.
        persist(() -> Math.max(0, socket.sendFd(open.intValue())));
    }

    public <T> T receive(Class<T> type) throws IOException {
        int length = ByteBuffer.wrap(read(4)).getInt();
        try {
            return JSON.fromJson(new String(read(length), UTF_8), type);
        } catch (JsonParseException e) {
            throw new IOException("the other process is not a proxy of a version that can hand over", e);
        }
    }

    public int receiveSocket() throws IOException {
        return persist(socket::recvFd);
    }

    /** Never reads beyond the message, because a socket may be attached to the next byte. */
    private byte[] read(int length) throws IOException {
        byte[] bytes = new byte[length];
        for (int at = 0; at < length; ) {
            int size = Math.min(CHUNK, length - at);
            int count = persist(() -> socket.read(buffer, 0, size));
            buffer.get(0, bytes, at, count);
            at += count;
        }
        return bytes;
    }

    private int persist(Attempt attempt) throws IOException {
        long start = Ticks.now();
        int result;
        while ((result = attempt.make()) == 0) {
            long waited = Ticks.now() - start;
            if (waited > patience.toNanos()) {
                throw new IOException("the other process does not answer");
            }
            LockSupport.parkNanos(Math.clamp(waited, Ticks.MILLISECOND / 20, 2 * Ticks.MILLISECOND));
        }
        if (result < 0) {
            throw new EOFException("the other process has ended");
        }
        return result;
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
