package io.redisclusterplus.proxy.server;

import static java.util.Objects.requireNonNull;

import io.netty.channel.ChannelFuture;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.redisclusterplus.proxy.cache.CacheGate;
import io.redisclusterplus.proxy.commands.clients.ClientRegistry;
import io.redisclusterplus.proxy.commands.scripts.Scripts;
import io.redisclusterplus.proxy.commands.sentinel.SentinelReplies;
import io.redisclusterplus.proxy.connection.ClientConnection;
import io.redisclusterplus.proxy.connection.DrainPolicy;
import io.redisclusterplus.proxy.connection.Worker;
import io.redisclusterplus.proxy.metrics.ProxyMetrics;
import io.redisclusterplus.proxy.session.SharedState;
import io.redisclusterplus.proxy.topology.Discovery;
import io.redisclusterplus.proxy.topology.RedisInstance;
import io.redisclusterplus.proxy.topology.Ticks;
import io.redisclusterplus.server.MonitoringServer;
import io.redisclusterplus.wire.Address;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A running proxy. */
@SuppressWarnings("FutureReturnValueIgnored") // Nothing is left to do about a close that fails.
public final class ProxyServer implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(ProxyServer.class);

    private final ProxySettings settings;
    private final Discovery discovery;
    private final ProxyMetrics metrics;
    private final Scripts scripts = new Scripts();
    private final EventLoopGroup loops;
    private final List<Worker> workers = new ArrayList<>();
    private final CompletableFuture<Boolean> ended = new CompletableFuture<>();
    private volatile @Nullable EpollServerSocketChannel listener;
    private volatile @Nullable EpollServerSocketChannel sentinelListener;
    private volatile @Nullable MonitoringServer http;
    private volatile @Nullable HotRestart hotRestart;
    private volatile boolean draining;
    private volatile boolean steppedDown;

    private ProxyServer(ProxySettings settings) {
        this.settings = settings;
        discovery = new Discovery(settings.access());
        metrics = new ProxyMetrics(settings.monitoring().namedKeys());
        loops = new MultiThreadIoEventLoopGroup(
                settings.listener().threads(), new DefaultThreadFactory("loop", true), EpollIoHandler.newFactory());
        ProxySettings.Sentinel sentinel = settings.sentinel();
        SharedState shared = new SharedState(
                scripts,
                new ClientRegistry(),
                new CacheGate(),
                new SentinelReplies(
                        sentinel.masterNames(),
                        sentinel.announced(),
                        () -> address().port()));
        loops.forEach(loop -> workers.add(new Worker(
                (EventLoop) loop,
                discovery,
                settings.policy(),
                settings.listener().guests(),
                shared,
                metrics.newTraffic())));
        metrics.gauge("clients", "Open connections of clients", this::clients);
        metrics.gauge(
                "masters",
                "Masters that answer",
                () -> discovery.shardMap().mastersUp().count());
        metrics.gauge(
                "replica_lag_seconds", "The age of the oldest write that a replica may lack", "replica", this::lags);
    }

    /** Returns once it listens, on a new socket or on its predecessor's. */
    public static ProxyServer start(ProxySettings settings) throws IOException {
        if (!Epoll.isAvailable()) {
            throw new IOException("it needs Linux's epoll, on x86-64 or ARM64: " + Epoll.unavailabilityCause());
        }
        ProxyServer proxy = new ProxyServer(settings);
        try {
            proxy.open();
            return proxy;
        } catch (IOException | RuntimeException e) {
            proxy.close();
            throw e;
        }
    }

    private void open() throws IOException {
        workers.forEach(Worker::start);
        discovery.start();
        await(discovery::hasHeardAll, Duration.ofSeconds(20));
        if (discovery.isLockedOut() && !settings.passwordMayChange()) {
            throw new IOException("it must log in to tell which server is master, and cannot: " + discovery.troubles()
                    + "\nGive the password in RCP_PASSWORD or --password-file.");
        }
        // An answer is published a moment after it is heard.
        awaitServers(Duration.ofMillis(200));
        Path socket = settings.shutdown().handoverSocket();
        HotRestart restart = socket == null ? null : new HotRestart(this, socket);
        hotRestart = restart;
        if (restart == null || !restart.takeOver()) {
            listener = listen(settings.listener().address(), false);
            openOtherPorts();
        }
        if (restart != null) {
            restart.awaitSuccessor();
        }
        LOG.info("Listening on {}", address());
        if (!discovery.isReady()) {
            LOG.warn("Requests wait, because there is no master yet: {}", discovery.troubles());
        }
    }

    private void awaitServers(Duration limit) {
        await(() -> discovery.isReady() || discovery.isLockedOut(), limit);
    }

    /** A proxy that has found no server must not take the clients of one that has. */
    void requireServers() throws IOException {
        awaitServers(Duration.ofNanos(settings.policy().timeout()));
        if (!discovery.isReady()) {
            throw new IOException("not taking over, because there is no master: " + discovery.troubles());
        }
    }

    private EpollServerSocketChannel listen(Address address, boolean sentinel) throws IOException {
        EpollServerSocketChannel channel = new EpollServerSocketChannel();
        channel.config().setReuseAddress(true);
        acceptOn(channel, sentinel);
        ChannelFuture bound = channel.bind(address.resolve()).awaitUninterruptibly();
        if (!bound.isSuccess()) {
            channel.close();
            throw new IOException(
                    "cannot listen on " + address + ": " + bound.cause().getMessage());
        }
        return channel;
    }

    /** Accepts on the predecessor's socket. */
    void inherit(EpollServerSocketChannel channel) throws IOException {
        if (settings.listener().address().port() != channel.localAddress().getPort()) {
            channel.unsafe().closeForcibly();
            throw new IOException("the running proxy listens on " + Address.of(channel.localAddress()) + ", not on "
                    + settings.listener().address());
        }
        listener = channel;
        acceptOn(channel, false);
    }

    private void acceptOn(EpollServerSocketChannel channel, boolean sentinel) {
        channel.pipeline().addLast(new ClientAcceptor(this, settings, sentinel));
        loops.register(channel).syncUninterruptibly();
    }

    /** Opens the HTTP and Sentinel ports, which a predecessor closes and does not hand over. */
    void openOtherPorts() throws IOException {
        Address address = settings.monitoring().http();
        if (address != null) {
            http = HttpRoutes.serve(address, this, metrics, settings.access().password());
        }
        Address sentinel = settings.sentinel().listen();
        if (sentinel != null) {
            sentinelListener = listen(sentinel, true);
        }
    }

    public Address address() {
        return Address.of(listener().localAddress());
    }

    EpollServerSocketChannel listener() {
        return requireNonNull(listener);
    }

    Scripts scripts() {
        return scripts;
    }

    Worker leastBusyWorker() {
        return Collections.min(workers, Comparator.comparingInt(Worker::clients));
    }

    /** The one with the most clients that have not logged in, if there are any. */
    Optional<Worker> workerWithMostGuests() {
        return workers.stream().max(Comparator.comparingInt(Worker::guests)).filter(worker -> worker.guests() > 0);
    }

    int clients() {
        return workers.stream().mapToInt(Worker::clients).sum();
    }

    boolean isReady() {
        return discovery.isReady() && !draining;
    }

    boolean isAlive() {
        return workers.stream().allMatch(Worker::isAlive);
    }

    private Map<String, Double> lags() {
        long now = Ticks.now();
        return discovery.shardMap().shards().stream()
                .flatMap(shard -> shard.replicas().stream())
                .filter(replica -> replica.freshAt() > 0)
                .collect(Collectors.toMap(
                        RedisInstance::toString, replica -> (now - replica.freshAt()) / 1e9, Math::max));
    }

    /** Stops being ready, accepts for a little longer, lets every client finish, and ends. */
    public void drain() {
        if (ended.isDone()) {
            return;
        }
        draining = true;
        LOG.info("Draining {} clients", clients());
        await(ended::isDone, settings.shutdown().drainDelay());
        if (steppedDown) {
            // A handover is under way, which is kinder to the clients.
            awaitEnd();
        } else {
            closeListener();
            drainClients(null, () -> false);
            close();
        }
    }

    /** Gives up the addresses, which a successor has or is about to take. */
    void stepDown() {
        steppedDown = true;
        closeListener();
        closeHttp();
    }

    /** Returns when every client has left, the time is up, or {@code interrupted} says so. */
    void drainClients(@Nullable Predicate<ClientConnection> migration, BooleanSupplier interrupted) {
        DrainPolicy policy =
                new DrainPolicy(Ticks.now() + settings.shutdown().drainTimeout().toNanos() / 2, migration);
        workers.forEach(worker -> worker.drain(policy));
        await(
                () -> clients() == 0 || ended.isDone() || interrupted.getAsBoolean(),
                settings.shutdown().drainTimeout());
    }

    private static void await(BooleanSupplier condition, Duration limit) {
        long deadline = Ticks.now() + limit.toNanos();
        while (!condition.getAsBoolean() && Ticks.now() < deadline) {
            LockSupport.parkNanos(5 * Ticks.MILLISECOND);
        }
    }

    /** Blocks until it has drained, handed over or been closed. */
    public void awaitEnd() {
        ended.join();
    }

    private void closeListener() {
        HotRestart restart = hotRestart;
        if (restart != null) {
            restart.close();
        }
        Stream.of(listener, sentinelListener)
                .filter(channel -> channel != null && channel.isOpen())
                .forEach(channel -> channel.close().awaitUninterruptibly(1, TimeUnit.SECONDS));
    }

    private void closeHttp() {
        MonitoringServer routes = http;
        http = null;
        if (routes != null) {
            routes.close();
        }
    }

    /** Ends at once. */
    @Override
    public synchronized void close() {
        if (ended.isDone()) {
            return;
        }
        if (clients() > 0) {
            LOG.info("Closing the last {} clients", clients());
        }
        stepDown();
        discovery.close();
        loops.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly(2, TimeUnit.SECONDS);
        ended.complete(true);
    }
}
