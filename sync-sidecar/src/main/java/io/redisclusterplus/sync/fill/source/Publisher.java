package io.redisclusterplus.sync.fill.source;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.Redis;
import io.redisclusterplus.redis.SettingsWriter;
import io.redisclusterplus.redis.SnapshotStream;
import io.redisclusterplus.sync.fill.rdma.Rdma;
import io.redisclusterplus.sync.fill.table.MappingTable;
import io.redisclusterplus.sync.fill.table.SnapshotId;
import io.redisclusterplus.sync.fill.table.TableKey;
import io.redisclusterplus.sync.fill.transport.TableServer;
import io.redisclusterplus.sync.fill.wave.DirectPolicy;
import io.redisclusterplus.sync.fill.wave.Join;
import io.redisclusterplus.sync.fill.wave.JoinerProgress;
import io.redisclusterplus.sync.fill.wave.LinkProbe;
import io.redisclusterplus.sync.settings.FillStage;
import io.redisclusterplus.sync.settings.LiveSettings;
import io.redisclusterplus.text.Text;
import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.time.Waits;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.Link;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gives joiners a snapshot of the local Redis, and takes as few as it can.
 *
 * <p>There is at most one table. A joiner shares it while its start is there and the master can still continue from its
 * offset. Otherwise the joiner waits until nobody reads it any more, and gets a new one.
 */
public final class Publisher implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Publisher.class);

    /** A joiner that is silent for this long loses its place, and no longer holds the table still. */
    private static final Duration SILENCE = Duration.ofSeconds(15);

    private static final Duration WAIT_FOR_TABLE = Duration.ofSeconds(1);
    private static final Duration BRIEF = Duration.ofSeconds(2);
    private static final Duration LOOK_AGAIN = Duration.ofMillis(50);

    private final Settings settings;
    private final Rdma rdma;
    private final TableServer tables;
    private final BacklogReserve backlog;
    private final LinkSpeeds links;
    private final DirectSource direct;
    private final SnapshotCount count = new SnapshotCount();
    private volatile @Nullable Publication current;
    private volatile boolean importing;

    /** Fails if Redis must not fork now. */
    public interface Admission {
        void admit() throws IOException;
    }

    /** Measures a joiner's link, as {@link LinkProbe#send} does. */
    public interface Probe {
        boolean isFast(Link link) throws IOException;
    }

    /**
     * What to publish, and within what limits.
     *
     * @param keep how long a table that nobody reads waits for late joiners
     */
    public record Settings(
            Address redis,
            LiveSettings live,
            Supplier<Login> login,
            long tableBytes,
            Duration keep,
            Supplier<FailoverTimeout> timeout,
            Admission forks) {}

    /** A joiner that waits for its place at a table. */
    private record Arrival(Join join, Address relay, boolean fastLink) {}

    public Publisher(Settings settings, Rdma rdma, TableServer tables) {
        this(settings, rdma, tables, LinkProbe::send);
    }

    public Publisher(Settings settings, Rdma rdma, TableServer tables, Probe probe) {
        links = new LinkSpeeds(probe);
        direct = new DirectSource(settings, count);
        this.settings = settings;
        this.rdma = rdma;
        this.tables = tables;
        backlog = new BacklogReserve(settings.login());
        // Marks where counting starts.
        nativeFullSyncs();
    }

    /** How many snapshots it has asked Redis for. */
    public long snapshots() {
        return count.total();
    }

    /** How many full syncs Redis was asked for by anyone else, if it answers. */
    public OptionalLong nativeFullSyncs() {
        try (Redis redis = new Redis(settings.redis(), settings.login(), BRIEF)) {
            return OptionalLong.of(count.nativeSyncs(redis.info("server", "stats")));
        } catch (IOException e) {
            return OptionalLong.empty();
        }
    }

    /** While its Redis follows one outside the group, joiners are to follow it as if it were a master. */
    public void importing(boolean now) {
        importing = now;
    }

    /** Whether a joiner that came now might share the table. */
    public boolean tableOpen() {
        Publication publication = current;
        return publication != null && publication.whole();
    }

    /** Serves one joiner until it leaves. */
    public void serve(Link link, Join join) throws IOException {
        Address relay = new Address(link.connection().remoteAddress().host(), join.relayPort());
        try (Redis redis = new Redis(settings.redis(), settings.login().get())) {
            Address master = masterOf(redis.info("replication"));
            try (Closeable reserve = backlog.on(master)) {
                link.connection().timeout(settings.timeout().get().stretch(SILENCE));
                Arrival arrival = new Arrival(join, relay, !tableOpen() && links.isFast(link, join));
                if (mayGoDirect(arrival) && direct.serve(link, join, redis, master)) {
                    return;
                }
                Optional<Publication.Registration> registration;
                while ((registration = awaitRegistration(redis, master, arrival)).isEmpty()) {
                    link.send(new Join.NotYet("others are reading a table that can no longer be joined"));
                }
                lead(link, join, registration.get());
            }
        } catch (IOException e) {
            LOG.warn("Cannot fill {}: {}", join.name(), e.getMessage());
            link.refuse(Text.reason(e));
        }
    }

    private boolean mayGoDirect(Arrival arrival) {
        Join join = arrival.join();
        boolean byRdma = join.triesRdma() && rdma instanceof Rdma.Available;
        return join.direct() == DirectPolicy.ALWAYS
                || (join.direct() == DirectPolicy.IF_FASTER && arrival.fastLink() && !byRdma);
    }

    private void lead(Link link, Join join, Publication.Registration registration) throws IOException {
        try (registration) {
            LOG.info(
                    "{} joined at offset {}",
                    join.name(),
                    registration.welcome().snapshot().offset());
            link.send(registration.welcome());
            while (true) {
                Link.Message report;
                try {
                    report = link.receive();
                } catch (IOException e) {
                    LOG.info("{} left", join.name());
                    return;
                }
                link.send(registration.report(report.as(JoinerProgress.class)));
            }
        }
    }

    private Address masterOf(Info info) throws IOException {
        if (info.isMaster() || importing) {
            return settings.redis();
        }
        if (!info.linkUp()) {
            throw new IOException("the source's Redis is a replica that is not connected to its master");
        }
        return info.masterAddress();
    }

    private Optional<Publication.Registration> awaitRegistration(Redis redis, Address master, Arrival arrival)
            throws IOException {
        Deadline deadline = Deadline.in(WAIT_FOR_TABLE);
        Optional<Publication.Registration> registration;
        while ((registration = register(redis, master, arrival)).isEmpty() && !deadline.passed()) {
            Waits.sleep(LOOK_AGAIN);
        }
        return registration;
    }

    private synchronized Optional<Publication.Registration> register(Redis redis, Address master, Arrival arrival)
            throws IOException {
        Join join = arrival.join();
        Publication publication = current;
        if (publication != null) {
            Optional<Publication.Registration> registration = canShare(publication, master, join)
                    ? publication.register(join, arrival.relay())
                    : Optional.empty();
            if (registration.isPresent() || publication.inUse()) {
                return registration;
            }
            publication.close();
        }
        return publish(redis, master, arrival);
    }

    private boolean canShare(Publication publication, Address master, Join join) {
        SnapshotId snapshot = publication.welcome().snapshot();
        try (Redis redis = new Redis(master, settings.login().get())) {
            return publication.whole()
                    && snapshot.generation() != join.spoiled()
                    && publication.welcome().master().equals(master)
                    && publication.recentEnoughFor(redis);
        }
    }

    private Optional<Publication.Registration> publish(Redis redis, Address master, Arrival arrival)
            throws IOException {
        Join join = arrival.join();
        Info info = redis.info();
        // Registering pins all of a table, so it is no larger than the data can need.
        long bytes = Math.min(settings.tableBytes(), info.dataBytes() * 3 / 2 + 2 * MappingTable.MIN_BYTES);
        if (info.dataBytes() > settings.tableBytes() && arrival.fastLink() && join.wave() == 1) {
            bytes = Math.min(bytes, MappingTable.WINDOW_BYTES);
        }
        settings.forks().admit();
        count.taken(info);
        SnapshotStream stream;
        try (SettingsWriter.Loan quickest = settings.live().during(FillStage.FORKING, redis)) {
            stream = SnapshotStream.take(redis.address(), settings.login().get(), info);
        }
        try {
            long generation = ThreadLocalRandom.current().nextLong(1, Long.MAX_VALUE);
            MappingTable table = new MappingTable(
                    new SnapshotId(generation, stream.replicationId(), stream.offset()),
                    join.triesRdma() ? rdma.fit(bytes) : bytes);
            tables.offer(table);
            Publication publication = new Publication(
                    table,
                    info,
                    master,
                    settings.keep(),
                    settings.login().get().tls() == null ? null : TableKey.generate(),
                    arrival.fastLink());
            Optional<Publication.Registration> first = publication.register(join, arrival.relay());
            publication.start(
                    stream,
                    new Redis(settings.redis(), settings.login(), BRIEF),
                    new Redis(master, settings.login(), BRIEF));
            current = publication;
            return first;
        } catch (IOException e) {
            stream.close();
            throw e;
        }
    }

    @Override
    public void close() {
        Publication publication = current;
        if (publication != null) {
            publication.close();
        }
    }
}
