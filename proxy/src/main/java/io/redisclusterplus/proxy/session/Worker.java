package io.redisclusterplus.proxy.session;

import io.netty.buffer.PooledByteBufAllocator;
import io.netty.channel.AdaptiveRecvByteBufAllocator;
import io.netty.channel.EventLoop;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.handler.ssl.SslHandler;
import io.redisclusterplus.proxy.backend.Backends;
import io.redisclusterplus.proxy.backend.Buffers;
import io.redisclusterplus.proxy.backend.Profile;
import io.redisclusterplus.proxy.backend.Turn;
import io.redisclusterplus.proxy.metrics.Traffic;
import io.redisclusterplus.proxy.topology.Discovery;
import io.redisclusterplus.proxy.topology.Ticks;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import org.jspecify.annotations.Nullable;

/** One event loop: its clients, its links to the servers, and its timers. Other threads use only what is public. */
@SuppressWarnings("FutureReturnValueIgnored") // The timers run until the loop ends.
public final class Worker {
    private static final WriteBufferWaterMark WATER_MARK = new WriteBufferWaterMark(512 << 10, 1 << 20);
    private static final AdaptiveRecvByteBufAllocator READ_SIZES =
            new AdaptiveRecvByteBufAllocator(512, 2048, 256 << 10);
    private static final AtomicLong IDS = new AtomicLong();

    final Turn turn;
    final Backends backends;
    final Discovery discovery;
    final Policy policy;
    final Scripts scripts;
    final Traffic traffic;

    @Nullable
    Departure departure;

    private final Set<Session> sessions = new HashSet<>();
    private final List<Session> parked = new ArrayList<>();
    private final AtomicBoolean notified = new AtomicBoolean();
    private final AtomicInteger clients = new AtomicInteger();
    private boolean alarmSet;
    private volatile long tickedAt = Ticks.now();

    public Worker(EventLoop loop, Discovery discovery, Policy policy, Scripts scripts, Traffic traffic) {
        this.discovery = discovery;
        this.policy = policy;
        this.scripts = scripts;
        this.traffic = traffic;
        turn = new Turn(loop);
        backends = new Backends(turn, discovery.tls(), this::unparkAll);
    }

    public void start() {
        discovery.listen(this::notifyOfDiscovery);
        notifyOfDiscovery();
        turn.loop().scheduleWithFixedDelay(this::tick, 100, 100, TimeUnit.MILLISECONDS);
        turn.loop().scheduleWithFixedDelay(this::sweep, 1, 1, TimeUnit.SECONDS);
    }

    public int clients() {
        return clients.get();
    }

    /** Whether its loop still turns. */
    public boolean isAlive() {
        return Ticks.now() - tickedAt < 30 * Ticks.SECOND;
    }

    /** Serves a new connection. */
    public void admit(EpollSocketChannel channel, @Nullable SSLContext tls) {
        clients.incrementAndGet();
        turn.loop().execute(() -> {
            if (tls != null) {
                SSLEngine engine = tls.createSSLEngine();
                engine.setUseClientMode(false);
                channel.pipeline().addLast(new SslHandler(engine));
            }
            open(channel, IDS.incrementAndGet());
        });
    }

    /** Goes on with a connection of another process. The sockets are those that {@link Departure.Courier} carried. */
    public void adopt(Parcel parcel, List<EpollSocketChannel> sockets) {
        clients.incrementAndGet();
        IDS.accumulateAndGet(parcel.label().id(), Math::max);
        turn.loop().execute(() -> {
            follow();
            parcel.open(open(sockets.getFirst(), 0), sockets.subList(1, sockets.size()));
        });
    }

    private Session open(EpollSocketChannel channel, long id) {
        Session session = new Session(this, channel, id);
        sessions.add(session);
        channel.config()
                .setAllocator(PooledByteBufAllocator.DEFAULT)
                .setRecvByteBufAllocator(READ_SIZES)
                .setWriteBufferWaterMark(WATER_MARK)
                .setAllowHalfClosure(true);
        channel.pipeline().addLast(session);
        turn.loop().register(channel).addListener(registered -> {
            if (!registered.isSuccess()) {
                session.close();
            }
        });
        if (departure != null) {
            park(session);
        }
        return session;
    }

    /** Starts to send its clients away. */
    public void depart(Departure how) {
        turn.loop().execute(() -> {
            departure = how;
            sessions.forEach(Session::wake);
        });
    }

    void remove(Session session) {
        sessions.remove(session);
        clients.decrementAndGet();
    }

    void park(Session session) {
        if (!session.parked) {
            session.parked = true;
            parked.add(session);
        }
        if (!alarmSet && !turn.loop().isShuttingDown()) {
            alarmSet = true;
            Runnable alarm = () -> {
                alarmSet = false;
                unparkAll();
            };
            turn.loop().schedule(alarm, 2 + sessions.size() / 200L, TimeUnit.MILLISECONDS);
        }
    }

    private void unparkAll() {
        for (Session session : parked) {
            session.parked = false;
            session.wake();
        }
        parked.clear();
    }

    private void notifyOfDiscovery() {
        if (notified.compareAndSet(false, true) && !turn.loop().isShuttingDown()) {
            turn.loop().execute(() -> {
                notified.set(false);
                follow();
            });
        }
    }

    private void follow() {
        turn.readClock();
        int epoch = backends.epoch();
        backends.follow(discovery.topology());
        if (backends.epoch() != epoch) {
            sessions.stream().filter(session -> session.subscriptions != null).forEach(Session::wake);
        }
        unparkAll();
    }

    private void tick() {
        turn.readClock();
        tickedAt = turn.now();
        backends.enforceDeadlines(policy.timeout());
        traffic.adjustSampling();
        if (Buffers.fullness() > 0.75) {
            sessions.stream()
                    .max(Comparator.comparingLong(Session::memory))
                    .filter(largest -> largest.memory() > 1 << 20)
                    .ifPresent(largest -> largest.evict("memory is short, and it holds the most"));
        }
    }

    private void sweep() {
        Set<Profile> inUse = new HashSet<>();
        for (Session session : List.copyOf(sessions)) {
            inUse.add(session.profile);
            session.checkProgress();
        }
        backends.closeUnused(inUse);
    }
}
