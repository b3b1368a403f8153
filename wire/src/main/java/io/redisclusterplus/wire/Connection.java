package io.redisclusterplus.wire;

import static java.util.Objects.requireNonNullElse;

import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.CancelledKeyException;
import java.nio.channels.ClosedSelectorException;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.time.Duration;

/**
 * A TCP connection that moves direct buffers without copying, and never waits for ever.
 *
 * <p>One thread uses it at a time. Any thread may close it, which ends a wait, and so does an interrupt. The timeout
 * limits silence, not the length of a transfer.
 */
public final class Connection implements Closeable {
    private final SocketChannel channel;
    private final Selector selector;
    private final SelectionKey key;
    private final String peer;
    private Duration timeout;

    private Connection(SocketChannel channel, String peer, Duration timeout) throws IOException {
        this.channel = channel;
        this.peer = peer;
        this.timeout = timeout;
        try {
            channel.configureBlocking(false);
            channel.setOption(StandardSocketOptions.TCP_NODELAY, true);
            selector = Selector.open();
            key = channel.register(selector, 0);
        } catch (IOException e) {
            channel.close();
            throw e;
        }
    }

    /** Connects to {@code address}; {@code what} names the peer in errors. */
    public static Connection open(String what, Address address, Duration timeout) throws IOException {
        Connection connection = new Connection(SocketChannel.open(), what + " at " + address, timeout);
        try {
            if (!connection.channel.connect(address.resolve())) {
                do {
                    connection.waitFor(SelectionKey.OP_CONNECT);
                } while (!connection.channel.finishConnect());
            }
            return connection;
        } catch (IOException e) {
            connection.close();
            throw Thread.currentThread().isInterrupted()
                    ? e
                    : new IOException("cannot connect to " + connection.peer + ": " + e.getMessage(), e);
        }
    }

    public static Connection accepted(String what, SocketChannel channel, Duration timeout) throws IOException {
        return new Connection(channel, what, timeout);
    }

    public void timeout(Duration timeout) {
        this.timeout = timeout;
    }

    /** Reads what has arrived, which may be nothing. */
    public int readAvailable(ByteBuffer into) throws IOException {
        int count;
        try {
            count = channel.read(into);
        } catch (IOException e) {
            throw lost(e);
        }
        if (count < 0) {
            throw new EOFException(peer + " closed the connection");
        }
        return count;
    }

    /** Reads at least one byte. */
    public int readSome(ByteBuffer into) throws IOException {
        int count;
        while ((count = readAvailable(into)) == 0) {
            waitFor(SelectionKey.OP_READ);
        }
        return count;
    }

    public void readFully(ByteBuffer into) throws IOException {
        while (into.hasRemaining()) {
            readSome(into);
        }
    }

    public byte[] read(int length) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(length);
        readFully(bytes);
        return bytes.array();
    }

    public void write(byte[] bytes) throws IOException {
        write(ByteBuffer.wrap(bytes));
    }

    public void write(ByteBuffer from) throws IOException {
        while (from.hasRemaining()) {
            try {
                channel.write(from);
            } catch (IOException e) {
                throw lost(e);
            }
            if (from.hasRemaining()) {
                waitFor(SelectionKey.OP_WRITE);
            }
        }
    }

    public Address localAddress() throws IOException {
        return Address.of((InetSocketAddress) channel.getLocalAddress());
    }

    public Address remoteAddress() throws IOException {
        return Address.of((InetSocketAddress) channel.getRemoteAddress());
    }

    private void waitFor(int operation) throws IOException {
        long deadline = System.nanoTime() + timeout.toNanos();
        try {
            key.interestOps(operation);
            while (selector.select(ready -> {}, Math.max(1, (deadline - System.nanoTime()) / 1_000_000)) == 0) {
                if (Thread.currentThread().isInterrupted()) {
                    throw new InterruptedIOException("stopped while waiting for " + peer);
                }
                if (System.nanoTime() - deadline >= 0) {
                    throw new IOException(peer + " was silent for " + timeout.toMillis() / 1000.0 + " s");
                }
            }
        } catch (ClosedSelectorException | CancelledKeyException e) {
            throw lost(e);
        }
    }

    private IOException lost(Exception cause) {
        String why = requireNonNullElse(cause.getMessage(), "it was closed");
        return new IOException("lost the connection to " + peer + ": " + why, cause);
    }

    @Override
    public void close() {
        try (channel) {
            selector.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public String toString() {
        return peer;
    }
}
