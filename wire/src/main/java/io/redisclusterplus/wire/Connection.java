package io.redisclusterplus.wire;

import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.tls.Tls;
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
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import javax.net.ssl.ExtendedSSLSession;
import javax.net.ssl.SSLEngine;
import org.jspecify.annotations.Nullable;
import tlschannel.ClientTlsChannel;
import tlschannel.HeapBufferAllocator;
import tlschannel.NeedsReadException;
import tlschannel.NeedsWriteException;
import tlschannel.ServerTlsChannel;
import tlschannel.TlsChannel;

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
    private OptionalLong deadline = OptionalLong.empty();
    private @Nullable TlsChannel tls;
    private final AtomicBoolean woken = new AtomicBoolean();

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

    /** Connects to {@code address}, over TLS if {@code tls} is given. */
    public static Connection open(String what, Address address, @Nullable Tls tls, Duration timeout)
            throws IOException {
        Connection connection = open(what, address, timeout);
        if (tls != null) {
            SSLEngine engine = tls.context().createSSLEngine();
            engine.setUseClientMode(true);
            connection.shakeHands(ClientTlsChannel.newBuilder(connection.channel, engine)
                    .withReleaseBuffers(false)
                    .withEncryptedBufferAllocator(new HeapBufferAllocator())
                    .build());
        }
        return connection;
    }

    /** Answers a client's TLS handshake. */
    public void acceptTls(Tls own) throws IOException {
        shakeHands(ServerTlsChannel.newBuilder(channel, own.context())
                .withReleaseBuffers(false)
                .withEncryptedBufferAllocator(new HeapBufferAllocator())
                .build());
    }

    private void shakeHands(TlsChannel started) throws IOException {
        try {
            while (tls == null) {
                try {
                    started.handshake();
                    tls = started;
                } catch (NeedsReadException e) {
                    waitFor(SelectionKey.OP_READ);
                } catch (NeedsWriteException e) {
                    waitFor(SelectionKey.OP_WRITE);
                }
            }
        } catch (IOException e) {
            close();
            throw e instanceof InterruptedIOException
                    ? e
                    : new IOException(
                            "no TLS with " + peer + ": " + requireNonNullElse(e.getMessage(), "it hung up"), e);
        }
    }

    public boolean encrypted() {
        return tls != null;
    }

    /** A value that only the two ends of this TLS session share; empty without TLS. */
    byte[] sessionSecret() throws IOException {
        return tls == null
                ? new byte[0]
                : ((ExtendedSSLSession) tls.getSslEngine().getSession())
                        .exportKeyingMaterialData("EXPORTER-rcp-link", null, 32);
    }

    /** Goes on without TLS, for bytes that are encrypted already. Both ends do it when nothing is under way. */
    public void leaveTls() {
        tls = null;
    }

    /** Goes on without TLS until the result is closed, for bytes that hold no data. */
    public Closeable suspendTls() {
        TlsChannel suspended = tls;
        tls = null;
        return () -> tls = suspended;
    }

    /** Limits all waits together, so that a peer that sends a byte now and then is dropped too. Null lifts that. */
    public void limit(@Nullable Duration inAll) {
        deadline = inAll == null ? OptionalLong.empty() : OptionalLong.of(System.nanoTime() + inAll.toNanos());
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
            count = tls == null ? channel.read(into) : tls.read(into);
        } catch (NeedsReadException | NeedsWriteException e) {
            return 0;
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

    /** Reads what arrives within that time, which may be nothing. The connection stays usable either way. */
    public int readWithin(ByteBuffer into, Duration time) throws IOException {
        long end = System.nanoTime() + time.toNanos();
        int count = readAvailable(into);
        while (count == 0 && System.nanoTime() - end < 0 && becomesReady(SelectionKey.OP_READ, end, () -> false)) {
            count = readAvailable(into);
        }
        return count;
    }

    /** Reads what arrives within that time, or before {@link #wake} is called. */
    int readUnlessWoken(ByteBuffer into, Duration time) throws IOException {
        // Only TLS can hold bytes that the socket no longer shows.
        int count = tls == null ? 0 : readAvailable(into);
        boolean ready = count == 0
                && becomesReady(SelectionKey.OP_READ, System.nanoTime() + time.toNanos(), () -> woken.getAndSet(false));
        return ready ? readAvailable(into) : count;
    }

    /** For any thread. Ends the present {@link #readUnlessWoken}, or the next. */
    void wake() {
        woken.set(true);
        selector.wakeup();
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
        while (!writeAvailable(from)) {
            waitFor(SelectionKey.OP_WRITE);
        }
    }

    /**
     * Writes without waiting, and says whether every byte has gone out. TLS may have taken every byte, and still hold
     * some back.
     */
    private boolean writeAvailable(ByteBuffer from) throws IOException {
        try {
            (tls == null ? channel : tls).write(from);
            return !from.hasRemaining();
        } catch (NeedsReadException | NeedsWriteException e) {
            return false;
        } catch (IOException e) {
            throw lost(e);
        }
    }

    public Address localAddress() throws IOException {
        return Address.of((InetSocketAddress) channel.getLocalAddress());
    }

    public Address remoteAddress() throws IOException {
        return Address.of((InetSocketAddress) channel.getRemoteAddress());
    }

    private void waitFor(int operation) throws IOException {
        long end = System.nanoTime()
                + Math.min(
                        timeout.toNanos(),
                        deadline.isPresent() ? deadline.getAsLong() - System.nanoTime() : Long.MAX_VALUE);
        if (!becomesReady(operation, end, () -> false)) {
            throw new IOException(peer + " was silent for " + timeout.toMillis() / 1000.0 + " s");
        }
    }

    private boolean becomesReady(int operation, long end, BooleanSupplier givenUp) throws IOException {
        try {
            key.interestOps(operation);
            while (!givenUp.getAsBoolean()) {
                if (selector.select(ready -> {}, Math.max(1, Math.ceilDiv(end - System.nanoTime(), 1_000_000))) > 0) {
                    return true;
                }
                if (Thread.currentThread().isInterrupted()) {
                    throw new InterruptedIOException("stopped while waiting for " + peer);
                }
                if (System.nanoTime() - end >= 0) {
                    break;
                }
            }
            return false;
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
