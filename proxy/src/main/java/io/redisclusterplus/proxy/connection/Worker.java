package io.redisclusterplus.proxy.connection;

import io.netty.buffer.PooledByteBufAllocator;
import io.netty.channel.AdaptiveRecvByteBufAllocator;
import io.netty.channel.EventLoop;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.handler.ssl.SslHandler;
import io.redisclusterplus.proxy.backend.Backends;
import io.redisclusterplus.proxy.backend.Buffers;
import io.redisclusterplus.proxy.backend.FlushBatcher;
import io.redisclusterplus.proxy.backend.Profile;
import io.redisclusterplus.proxy.cache.ReplyCache;
import io.redisclusterplus.proxy.metrics.Traffic;
import io.redisclusterplus.proxy.routing.Consistency;
import io.redisclusterplus.proxy.routing.LoopContext;
import io.redisclusterplus.proxy.routing.RoutingPolicy;
import io.redisclusterplus.proxy.session.SharedState;
import io.redisclusterplus.proxy.topology.Discovery;
import io.redisclusterplus.proxy.topology.ProxyTimings;
import io.redisclusterplus.proxy.topology.Ticks;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One event loop: its clients, its links to the servers, and its timers. Other threads use only what is public. */
@SuppressWarnings("FutureReturnValueIgnored") // The timers run until the loop ends.
public final class Worker {
    private static final WriteBufferWaterMark WATER_MARK = new WriteBufferWaterMark(512 << 10, 1 << 20);
    private static final AdaptiveRecvByteBufAllocator READ_SIZES =
            new AdaptiveRecvByteBufAllocator(512, 2048, 256 << 10);

    final LoopContext context;
    final SharedState shared;
    final Guests guests;

    private final FlushBatcher batcher;
    private final Backends backends;
    private @Nullable DrainPolicy drain;

    private final Set<ClientConnection> connections = new HashSet<>();
    private final Set<ClientConnection> parked = new LinkedHashSet<>();
    private final AtomicBoolean notified = new AtomicBoolean();
    private final AtomicInteger clients = new AtomicInteger();
    private boolean alarmSet;
    private volatile long tickedAt = Ticks.now();

    public Worker(
            EventLoop loop,
            Discovery discovery,
            RoutingPolicy policy,
            Guests.Limits guestLimits,
            SharedState shared,
            Traffic traffic) {
        guests = new Guests(guestLimits);
        this.shared = shared;
        batcher = new FlushBatcher(loop);
        backends = new Backends(batcher, discovery.access(), this::unparkAll);
        ReplyCache cache = new ReplyCache(policy.cacheBytes(), shared.cacheGate(), backends, batcher, traffic);
        context = new LoopContext(batcher, backends, discovery, policy, traffic, cache);
    }

    public void start() {
        context.discovery().listen(this::notifyOfDiscovery);
        notifyOfDiscovery();
        batcher.loop().scheduleWithFixedDelay(this::tick, ProxyTimings.TICK, ProxyTimings.TICK, TimeUnit.NANOSECONDS);
        batcher.loop().scheduleWithFixedDelay(this::sweep, 1, 1, TimeUnit.SECONDS);
    }

    public int clients() {
        return clients.get();
    }

    /** How many of its clients have not logged in. */
    public int guests() {
        return guests.count();
    }

    /** Whether the event loop still turns. */
    public boolean isAlive() {
        return Ticks.now() - tickedAt < 30 * Ticks.SECOND;
    }

    /** Serves a new connection, as Redis or as a Sentinel. If the proxy is {@code full}, a guest is closed for it. */
    public void admit(EpollSocketChannel channel, @Nullable ClientTls tls, boolean sentinel, boolean full) {
        clients.incrementAndGet();
        batcher.loop().execute(() -> {
            if (tls != null) {

                channel.pipeline().addLast(new SslHandler(tls.newEngine()));
            }
            ClientConnection client = open(channel, shared.clients().nextId());
            if (sentinel) {
                client.session().answerAsSentinel();
            }
            client.trackLogin();
            if (full) {
                guests.evictOne();
            }
        });
    }

    /** Goes on with a connection of another process, which {@code restore} puts into the state that it had there. */
    public void adopt(EpollSocketChannel channel, long id, Consumer<ClientConnection> restore) {
        clients.incrementAndGet();

        batcher.loop().execute(() -> {
            follow();
            ClientConnection client = open(channel, id);
            restore.accept(client);
            client.trackLogin();
        });
    }

    private ClientConnection open(EpollSocketChannel channel, long id) {
        ClientConnection client = new ClientConnection(this, channel, id);
        connections.add(client);
        channel.config()
                .setAllocator(PooledByteBufAllocator.DEFAULT)
                .setRecvByteBufAllocator(READ_SIZES)
                .setWriteBufferWaterMark(WATER_MARK)
                .setAllowHalfClosure(true);
        channel.pipeline().addLast(client);
        batcher.loop().register(channel).addListener(registered -> {
            if (!registered.isSuccess()) {
                client.close();
            }
        });
        if (!client.isClosed()) {
            shared.clients().add(client.session());
        }
        if (drain != null) {
            client.drainBy(drain);
            park(client);
        }
        return client;
    }

    /** Starts to send its clients away. */
    public void drain(DrainPolicy how) {
        batcher.loop().execute(() -> {
            drain = how;
            for (ClientConnection client : connections) {
                client.drainBy(how);
                client.wake();
            }
        });
    }

    void remove(ClientConnection client) {
        connections.remove(client);
        guests.remove(client);
        clients.decrementAndGet();
    }

    void park(ClientConnection client) {
        parked.add(client);
        if (!alarmSet && !batcher.loop().isShuttingDown()) {
            alarmSet = true;
            Runnable alarm = () -> {
                alarmSet = false;
                unparkAll();
            };
            batcher.loop().schedule(alarm, 2 + connections.size() / 200L, TimeUnit.MILLISECONDS);
        }
    }

    private void unparkAll() {
        parked.forEach(ClientConnection::wake);
        parked.clear();
    }

    private void notifyOfDiscovery() {
        if (notified.compareAndSet(false, true) && !batcher.loop().isShuttingDown()) {
            batcher.loop().execute(() -> {
                notified.set(false);
                follow();
            });
        }
    }

    private void follow() {
        batcher.readClock();
        if (backends.follow(context.discovery().shardMap())) {
            wakeFeeds();
            keepControlLinks();
        }
        unparkAll();
    }

    private void wakeFeeds() {
        connections.stream().filter(client -> client.session().hasFeeds()).forEach(ClientConnection::wake);
    }

    /** Opens control links before they are needed, so that a server which runs out of connections still has them. */
    private void keepControlLinks() {
        if (context.policy().consistency() == Consistency.Strong && !backends.isLoneServer()) {
            backends.all().forEach(backend -> backend.control().open());
        }
    }

    private void tick() {
        batcher.readClock();
        tickedAt = batcher.now();
        backends.enforceDeadlines(context.policy().timeout());
        if (backends.replaceFailedHome()) {
            wakeFeeds();
        }
        context.cache().tick();
        context.traffic().adjustSampling();
        if (Buffers.fullness() > 0.75) {
            connections.stream()
                    .max(Comparator.comparingLong(client -> client.session().memory()))
                    .filter(largest -> largest.session().memory() > 1 << 20)
                    .ifPresent(largest -> largest.evict("memory is short, and it holds the most"));
        }
    }

    private void sweep() {
        Set<Profile> inUse = new HashSet<>();
        for (ClientConnection client : List.copyOf(connections)) {
            inUse.add(client.session().caller.profile());
            client.checkProgress();
        }
        guests.enforceDeadlines();
        backends.closeUnused(inUse);
        keepControlLinks();
        wakeFeeds();
    }
}
