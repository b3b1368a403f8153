package io.redisclusterplus.sync.fill;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.SettingsWriter;
import io.redisclusterplus.sync.fill.rdma.Rdma;
import io.redisclusterplus.sync.fill.source.Publisher;
import io.redisclusterplus.sync.fill.transport.LinkServer;
import io.redisclusterplus.sync.fill.transport.Subscribe;
import io.redisclusterplus.sync.fill.transport.TableServer;
import io.redisclusterplus.sync.fill.wave.DirectPolicy;
import io.redisclusterplus.sync.fill.wave.Join;
import io.redisclusterplus.sync.settings.LiveSettings;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.FaultyLink;
import io.redisclusterplus.testkit.RedisServer;
import io.redisclusterplus.time.Waits;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.TransportPolicy;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** A sidecar's parts in this process, beside a real Redis that it owns. */
final class Sidecar implements AutoCloseable {
    private static final Rdma NO_RDMA = new Rdma.Unavailable("this test has no device");

    final RedisServer redis;
    final TableServer tables = new TableServer(NO_RDMA, () -> FailoverTimeout.DEFAULT);
    final Publisher publisher;

    /** The way in for its joiners and readers. */
    final FaultyLink uplink;

    volatile long memoryLimit;

    /** A real probe's filler would count among the uplink's bytes, and its verdict depends on the machine's load. */
    volatile Publisher.Probe probe = link -> false;

    volatile Publisher.Admission forks = () -> {};
    volatile FillProgress progress = new FillProgress();

    private final LinkServer server;
    private final Filler filler;
    private final List<Thread> fills = new ArrayList<>();

    Sidecar(RedisServer redis, Login login, long tableBytes, Duration keep) throws IOException {
        this.redis = redis;
        Address address = Address.parse(redis.address());
        LiveSettings live = new LiveSettings(new SettingsWriter());
        publisher = new Publisher(
                new Publisher.Settings(
                        address,
                        live,
                        () -> login,
                        tableBytes,
                        keep,
                        () -> FailoverTimeout.DEFAULT,
                        () -> forks.admit()),
                NO_RDMA,
                tables,
                link -> probe.isFast(link));
        server = new LinkServer(new Address("127.0.0.1", 0), login::password)
                .encrypted(login.tls())
                .on(Join.class, publisher::serve)
                .on(Subscribe.class, tables::serve)
                .start();
        uplink = new FaultyLink(server.address().port());
        Path spool = Path.of(System.getProperty("java.io.tmpdir"));
        filler = new Filler(
                new Filler.Settings(
                        redis.address(),
                        address,
                        live,
                        Filler.Logins.of(login),
                        uplink.port(),
                        new Filler.Limits(tableBytes, spool, 1 << 30, () -> memoryLimit)),
                NO_RDMA,
                tables);
    }

    void fillFrom(Sidecar source) throws IOException {
        fillFrom(source, TransportPolicy.TCP, 1);
    }

    void fillFrom(Sidecar source, TransportPolicy policy, int wave) throws IOException {
        progress = new FillProgress();
        filler.fill(
                new Filler.Order(
                        new Address("127.0.0.1", source.uplink.port()),
                        null,
                        policy,
                        DirectPolicy.of(policy, wave, 0),
                        wave,
                        0,
                        FailoverTimeout.DEFAULT),
                progress);
    }

    CompletableFuture<Void> startFillFrom(Sidecar source, int wave) {
        return startFillFrom(source, TransportPolicy.TCP, wave);
    }

    void stopFills() {
        fills.forEach(Thread::interrupt);
        fills.forEach(Waits::join);
    }

    CompletableFuture<Void> startFillFrom(Sidecar source, TransportPolicy policy, int wave) {
        CompletableFuture<Void> done = new CompletableFuture<>();
        fills.add(Thread.ofPlatform().start(() -> {
            try {
                fillFrom(source, policy, wave);
                done.complete(null);
            } catch (IOException | RuntimeException e) {
                done.completeExceptionally(e);
            }
        }));
        return done;
    }

    void awaitLoaded(long bytes) {
        Eventually.holds("part of the copy", () -> progress.loadedBytes() >= bytes);
    }

    void assertSameDataAs(Sidecar master) {
        redis.awaitCaughtUpWith(master.redis);
        assertThat(redis.digest()).isEqualTo(master.redis.digest());
    }

    @Override
    public void close() throws IOException {
        uplink.close();
        stopFills();
        server.close();
        publisher.close();
        redis.close();
    }
}
