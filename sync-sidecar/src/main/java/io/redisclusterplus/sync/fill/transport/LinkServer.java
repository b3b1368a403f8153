package io.redisclusterplus.sync.fill.transport;

import io.redisclusterplus.server.EvictionQueue;
import io.redisclusterplus.time.Waits;
import io.redisclusterplus.tls.Tls;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Connection;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.Link;
import io.redisclusterplus.wire.WrongSecretException;
import java.io.IOException;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Accepts links from members of the group, and gives each to the handler of its first message. */
public final class LinkServer implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(LinkServer.class);
    private static final Duration GREETING_TIMEOUT = Duration.ofSeconds(5);

    /** A full group needs two for each of 64 joiners. */
    private static final int MAX_LINKS = 384;

    /** Beyond this many that have not authenticated, one is dropped, so they cannot keep the operator out. */
    private static final int MAX_STRANGERS = 128;

    private final ServerSocketChannel listener = ServerSocketChannel.open();
    private Supplier<List<String>> secrets;
    private final Map<String, Handler<Link.Message>> handlers = new ConcurrentHashMap<>();
    private final Set<Thread> sessions = ConcurrentHashMap.newKeySet();
    private final EvictionQueue<Thread> strangers = new EvictionQueue<>();
    private @Nullable Tls tls;
    private Supplier<FailoverTimeout> timeout = () -> FailoverTimeout.DEFAULT;
    private final Address address;
    private final Thread acceptor = Thread.ofPlatform().name("accept").daemon().unstarted(this::acceptAll);

    /** Serves a link until the exchange is over. */
    public interface Handler<T> {
        void serve(Link link, T first) throws IOException;
    }

    public LinkServer(Address listen, Supplier<String> secret) throws IOException {
        secrets = () -> List.of(secret.get());
        try {
            listener.bind(listen.resolve(), MAX_LINKS);
        } catch (IOException e) {
            listener.close();
            throw new IOException("cannot listen on " + listen + ": " + e.getMessage(), e);
        }
        address = new Address(listen.host(), listener.socket().getLocalPort());
    }

    public <T extends Record> LinkServer on(Class<T> type, Handler<T> handler) {
        handlers.put(Link.nameOf(type), (link, message) -> handler.serve(link, message.as(type)));
        return this;
    }

    /** Admits a peer that knows any of these. */
    public LinkServer accepting(Supplier<List<String>> current) {
        secrets = current;
        return this;
    }

    /** With TLS, it takes no link without. */
    public LinkServer encrypted(@Nullable Tls own) {
        tls = own;
        return this;
    }

    /** Gives a slow peer longer to greet. */
    public LinkServer timedBy(Supplier<FailoverTimeout> current) {
        timeout = current;
        return this;
    }

    public LinkServer start() {
        acceptor.start();
        return this;
    }

    public Address address() {
        return address;
    }

    private void acceptAll() {
        while (listener.isOpen()) {
            try {
                SocketChannel channel = listener.accept();
                if (strangers.size() >= MAX_STRANGERS) {
                    strangers.poll().ifPresent(Thread::interrupt);
                }
                if (sessions.size() >= MAX_LINKS) {
                    channel.close();
                    continue;
                }
                Thread session = Thread.ofPlatform().name("link").daemon().unstarted(() -> serve(channel));
                sessions.add(session);
                strangers.put(session, channel.socket().getInetAddress(), 1);
                session.start();
            } catch (ClosedChannelException e) {
                return;
            } catch (IOException e) {
                LOG.warn("Cannot accept a connection: {}", e.getMessage());
                LockSupport.parkNanos(Duration.ofMillis(100).toNanos());
            }
        }
    }

    private void serve(SocketChannel channel) {
        String peer = "the peer at " + channel.socket().getInetAddress().getHostAddress();
        Duration greeting = timeout.get().stretch(GREETING_TIMEOUT);
        try (Connection connection = Connection.accepted(peer, channel, greeting)) {
            connection.limit(greeting);
            if (tls != null) {
                connection.acceptTls(tls);
            }
            Link link = Link.accept(connection, secrets.get());
            strangers.remove(Thread.currentThread());
            connection.limit(null);
            Link.Message first = link.receive();
            Handler<Link.Message> handler = handlers.get(first.type());
            if (handler == null) {
                link.refuse("this rcp-sync does not serve " + first.type() + " requests");
            } else {
                handler.serve(link, first);
            }
        } catch (WrongSecretException e) {
            LOG.warn("Refused a link: {}", e.getMessage());
        } catch (IOException e) {
            LOG.debug("A link ended: {}", e.getMessage());
        } catch (RuntimeException e) {
            LOG.warn("A link with {} failed", peer, e);
        } finally {
            sessions.remove(Thread.currentThread());
            strangers.remove(Thread.currentThread());
        }
    }

    @Override
    public void close() throws IOException {
        listener.close();
        Waits.join(acceptor);
        sessions.forEach(Thread::interrupt);
        sessions.forEach(Waits::join);
    }
}
