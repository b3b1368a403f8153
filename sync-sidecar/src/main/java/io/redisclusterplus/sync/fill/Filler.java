package io.redisclusterplus.sync.fill;

import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.Redis;
import io.redisclusterplus.redis.SettingsWriter;
import io.redisclusterplus.redis.StandInMaster;
import io.redisclusterplus.sync.fill.rdma.Rdma;
import io.redisclusterplus.sync.fill.table.BlockReader;
import io.redisclusterplus.sync.fill.table.MappingTable;
import io.redisclusterplus.sync.fill.table.SnapshotId;
import io.redisclusterplus.sync.fill.table.TableKey;
import io.redisclusterplus.sync.fill.transport.TableServer;
import io.redisclusterplus.sync.fill.wave.DirectOffer;
import io.redisclusterplus.sync.fill.wave.DirectPolicy;
import io.redisclusterplus.sync.fill.wave.Join;
import io.redisclusterplus.sync.settings.FillStage;
import io.redisclusterplus.sync.settings.LiveSettings;
import io.redisclusterplus.sync.task.TaskScope;
import io.redisclusterplus.text.Text;
import io.redisclusterplus.time.MonotonicClock;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.TransportPolicy;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Fills the local Redis from a source's table, unless the source offers a {@link DirectFill}.
 *
 * <ol>
 *   <li>Joins the source's wave, and checks that the master can continue from the snapshot. Until then Redis is not
 *       touched, so a source of another history changes nothing.
 *   <li>Copies the table into a small window, which other joiners may read in turn.
 *   <li>Plays master to Redis, and gives it only checked blocks. Redis keeps its old data until the new is complete, so
 *       it never has part of a copy.
 *   <li>Plays it the writes that the backlog could not hold, and hands it to the master.
 * </ol>
 *
 * After a failure Redis is the replica of a port where nothing listens; the caller decides what it becomes. Interrupt
 * the thread to stop.
 */
public final class Filler {
    private static final Duration HANDOVER_TIMEOUT = Duration.ofSeconds(15);
    private static final Duration TIME_TO_LOAD = Duration.ofMinutes(30);
    private static final Duration STAY_FOR_READERS = Duration.ofSeconds(60);

    private final Settings settings;
    private final Rdma rdma;
    private final TableServer tables;

    /**
     * What stays the same from fill to fill.
     *
     * @param relayPort where {@code tables} is served
     */
    public record Settings(String name, Address redis, LiveSettings live, Logins logins, int relayPort, Limits limits) {
        Redis connect(Address address) {
            return new Redis(address, logins.redis().get());
        }
    }

    /**
     * Each is read when it is needed, since it may change.
     *
     * @param replication how the filled Redis logs in to its master
     */
    public record Logins(Supplier<Login> redis, Supplier<Login> replication, Supplier<String> linkSecret) {
        /** One login for everything. */
        public static Logins of(Login login) {
            return new Logins(() -> login, () -> login, login::password);
        }
    }

    /**
     * How much a fill may hold.
     *
     * @param spoolBytes the most that the master may get ahead during a fill
     * @param redisMemory the limit of the local Redis's container, or 0 if there is none
     */
    public record Limits(long tableBytes, Path spoolFolder, long spoolBytes, LongSupplier redisMemory) {}

    /**
     * One attempt.
     *
     * @param master null for the one that the source names
     * @param spoiled the {@link FillProgress#generation} of an attempt that met a corrupt table, or 0
     */
    public record Order(
            Address source,
            @Nullable Address master,
            TransportPolicy policy,
            DirectPolicy direct,
            int wave,
            long spoiled,
            FailoverTimeout timeout) {
        public Order from(Address other, DirectPolicy way) {
            return new Order(other, master, policy, way, wave, spoiled, timeout);
        }
    }

    /** A member of Redis Cluster that is to be filled. Each way to start it returns once Redis runs or is about to. */
    public interface ClusterReplica {
        Path file();

        void startFromFile() throws IOException;

        /** A Redis that runs already is left as it is. */
        void startWithoutCopy() throws IOException;
    }

    public Filler(Settings settings, Rdma rdma, TableServer tables) {
        this.settings = settings;
        this.rdma = rdma;
        this.tables = tables;
    }

    /** Returns the master's address, once Redis follows it and no other joiner needs this one's window. */
    public Address fill(Order order, FillProgress progress) throws IOException {
        try (Redis local = settings.connect(settings.redis());
                SourceLink source = new SourceLink(settings, rdma, order, progress)) {
            Info before = local.info();
            if (before.inCluster()) {
                throw new UnfitTargetException("Redis at " + local.address() + " is in cluster mode");
            }
            DirectOffer offer = source.join().orElse(null);
            if (offer != null) {
                Address master = requireNonNullElse(order.master(), source.master(offer.master()));
                if (fillDirectly(new DirectFill(settings, order, source, local, progress), offer, before, master)) {
                    return master;
                }
            }
            Join.Welcome welcome = source.welcome();
            Address master = requireNonNullElse(order.master(), source.master(welcome.master()));
            try (MappingTable window = source.window(welcome);
                    MissedWrites writes = new MissedWrites(master, settings, welcome.snapshot())) {
                FillStage loadMode;
                try (Redis redis = settings.connect(master)) {
                    loadMode = checkFit(before, welcome.sourceRunId(), welcome.dataBytes(), redis.info());
                    writes.continuing(redis);
                }
                tables.offer(window);
                new Loading(settings, local, master, window, writes, progress, order.timeout())
                        .run(source.fetcher(welcome, window), loadMode, welcome.key());
            }
            return master;
        }
    }

    /** False if the source's Redis does not suit a direct fill, so that the table must be read. */
    private boolean fillDirectly(DirectFill direct, DirectOffer offer, Info target, Address master) throws IOException {
        try (Redis redis = settings.connect(master)) {
            Info info = redis.info();
            FillStage loadMode = checkFit(target, offer.sourceRunId(), offer.dataBytes(), info);
            if (!direct.suits(offer, info)) {
                return false;
            }
            direct.run(offer, redis, offer.sourceRunId().equals(info.runId()), loadMode);
            return true;
        }
    }

    /**
     * Fills a replica in Redis Cluster, to which nobody can play master. A source's table is copied into an RDB file,
     * for Redis to start from. It stays in the wave until that Redis follows its master, which keeps the master's
     * backlog raised meanwhile.
     */
    public void fillInCluster(Order order, FillProgress progress, ClusterReplica replica) throws IOException {
        try (SourceLink source = new SourceLink(settings, rdma, order, progress)) {
            DirectOffer offer = source.join().orElse(null);
            if (offer == null) {
                download(source, order, progress, replica);
                return;
            }
            checkFollows(source.master(offer.master()), order);
            checkRoomFor(offer.dataBytes());
            try (Redis local = settings.connect(settings.redis())) {
                new DirectFill(settings, order, source, local, progress).runInCluster(offer, replica);
            }
        }
    }

    private void download(SourceLink source, Order order, FillProgress progress, ClusterReplica replica)
            throws IOException {
        Join.Welcome welcome = source.welcome();
        checkFollows(source.master(welcome.master()), order);
        checkRoomFor(welcome.dataBytes());
        TaskScope tasks = new TaskScope();
        try (MappingTable window = source.window(welcome);
                tasks) {
            tables.offer(window);
            TableFetcher fetcher = source.fetcher(welcome, window);
            try (BlockReader blocks = new BlockReader(window, welcome.key())) {
                tasks.start("fetch", fetcher::run);
                progress.reach(FillProgress.Stage.LOADING);
                RdbFile.write(blocks, replica.file(), progress);
            }
            replica.startFromFile();
            progress.reach(FillProgress.Stage.CATCHING_UP);
            progress.awaitLinked(TIME_TO_LOAD);
            fetcher.leave();
            window.awaitUnused(STAY_FOR_READERS);
        } catch (IOException e) {
            throw tasks.causeOf(e);
        }
    }

    private static void checkFollows(Address sourcesMaster, Order order) throws IOException {
        if (!sourcesMaster.equals(order.master())) {
            throw new IOException("the source follows another master");
        }
    }

    /** A Redis that is loading evicts nothing, and would be killed. */
    private void checkRoomFor(long dataBytes) throws IOException {
        long limit = settings.limits().redisMemory().getAsLong();
        if (limit > 0 && dataBytes > limit) {
            throw new IOException(
                    "the data takes " + Text.size(dataBytes) + ", which does not fit in this member's memory limit of "
                            + Text.size(limit) + ". Raise spec.resources.limits.memory");
        }
    }

    /** Returns how the target is to load the copy. */
    private FillStage checkFit(Info target, String sourceRunId, long dataBytes, Info master) throws IOException {
        if (target.runId().equals(sourceRunId) || target.runId().equals(master.runId())) {
            throw new UnfitTargetException(
                    "Redis at " + settings.redis() + " is the source or its master, so it cannot be filled from it");
        }
        checkRoomFor(dataBytes);
        return LoadMode.of(target, settings.limits().redisMemory().getAsLong(), dataBytes);
    }

    /** The part of a fill that changes Redis. */
    private record Loading(
            Settings settings,
            Redis local,
            Address master,
            MappingTable window,
            MissedWrites writes,
            FillProgress progress,
            FailoverTimeout timeout) {

        void run(TableFetcher fetcher, FillStage loadMode, @Nullable TableKey key) throws IOException {
            TaskScope tasks = new TaskScope();
            SettingsWriter.Loan forLoad = () -> {};
            try (Closeable settled = this::awaitEndOfLoad;
                    tasks) {
                try (BlockReader blocks = new BlockReader(window, key)) {
                    tasks.start("fetch", fetcher::run);
                    tasks.start("missed-writes", writes::collect);
                    // Redis stays as it was until the first block has passed its check.
                    ByteBuffer first = blocks.next();
                    forLoad = settings.live().during(loadMode, local);
                    load(first, blocks);
                }
                progress.reach(FillProgress.Stage.HANDED_OVER);
                fetcher.leave();
                window.awaitUnused(STAY_FOR_READERS);
            } catch (IOException e) {
                if (progress.stage() != FillProgress.Stage.HANDED_OVER) {
                    throw tasks.causeOf(e);
                }
            } finally {
                forLoad.close();
            }
        }

        private void awaitEndOfLoad() throws IOException {
            if (progress.stage() == FillProgress.Stage.LOADING) {
                local.awaitEndOfLoad(HANDOVER_TIMEOUT);
            }
        }

        private void load(@Nullable ByteBuffer first, BlockReader blocks) throws IOException {
            SnapshotId snapshot = window.snapshot();
            progress.reach(FillProgress.Stage.LOADING);
            try (StandInMaster standIn = StandInMaster.of(local, snapshot.replicationId(), snapshot.offset())) {
                for (ByteBuffer bytes = first; bytes != null; bytes = blocks.next()) {
                    int length = bytes.remaining();
                    progress.loadTime().start();
                    standIn.send(bytes);
                    progress.loadTime().stop();
                    progress.loaded(length);
                }
                standIn.awaitLoaded();
                progress.reach(FillProgress.Stage.CATCHING_UP);
                writes.replay(standIn, local);

                MasterHandoff.to(
                        MonotonicClock.SYSTEM,
                        master,
                        settings.logins().replication().get(),
                        local,
                        timeout.stretch(HANDOVER_TIMEOUT));
            }
        }
    }
}
