package io.redisclusterplus.sync.agent;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.Redis;
import io.redisclusterplus.sync.fence.Voter;
import io.redisclusterplus.sync.fill.Filler;
import io.redisclusterplus.sync.fill.rdma.Rdma;
import io.redisclusterplus.sync.fill.source.Publisher;
import io.redisclusterplus.sync.fill.table.MappingTable;
import io.redisclusterplus.sync.fill.transport.LinkServer;
import io.redisclusterplus.sync.memory.ForkGuard;
import io.redisclusterplus.sync.memory.Sampler;
import io.redisclusterplus.sync.replica.RoleContext;
import io.redisclusterplus.sync.replica.RoleReconciler;
import io.redisclusterplus.sync.settings.GroupToken;
import io.redisclusterplus.sync.shard.ConfirmingRelay;
import io.redisclusterplus.sync.shard.DataFolder;
import io.redisclusterplus.sync.shard.ShardReconciler;
import io.redisclusterplus.sync.shard.ShardStartup;
import io.redisclusterplus.sync.singlemaster.BackupLoader;
import io.redisclusterplus.sync.singlemaster.Importer;
import io.redisclusterplus.sync.singlemaster.SingleMasterReconciler;
import io.redisclusterplus.sync.task.LoopThread;
import io.redisclusterplus.sync.task.SidecarTimings;
import io.redisclusterplus.sync.task.StateFile;
import io.redisclusterplus.sync.volume.CopyKeeper;
import io.redisclusterplus.sync.volume.DataFiles;
import io.redisclusterplus.sync.volume.KeptFiles;
import io.redisclusterplus.sync.volume.ModeKeeper;
import io.redisclusterplus.sync.volume.StartGate;
import io.redisclusterplus.sync.volume.Volume;
import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.time.Waits;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.BackupLoad;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.MemberReport;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;

/** Runs a {@link MemberLoop} and its voter in a pod: on threads, with sockets and files, and by the system's clock. */
public final class MemberAgent implements ReportingMember, Closeable {
    private static final Duration ANSWER_WITHIN = Duration.ofMillis(50);
    /** No step waits this long, so a loop that has not come round by then is stuck. */
    private static final Duration STUCK = Duration.ofMinutes(3);

    private final LoopThread loopThread = new LoopThread("member");

    private final ExecutorService volumeWriter = Executors.newSingleThreadExecutor(
            Thread.ofPlatform().name("volume").daemon().factory());
    private final MemberLoop loop;
    private final Voter voter;
    private final Sampler sampler;
    private final RedisWatch watch;
    private final List<Runnable> listeners = new CopyOnWriteArrayList<>();
    private final LinkServer.Handler<BackupLoad> loader;
    private final @Nullable BackupLoader backups;
    private boolean idling;
    private volatile Deadline stuckAt = Deadline.in(STUCK);

    /** Which pod this is, and where it keeps its state. */
    public record Settings(
            String podUid,
            Address redis,
            Path stateFolder,
            long tableBytes,
            @Nullable Storage storage,
            @Nullable Sharded sharded) {}

    /** A member's volume, and the gate at which its Redis waits. */
    public record Storage(Path folder, Volume.Settings settings, StartGate gate) {}

    /** Where a member of Redis Cluster is started from. */
    public record Sharded(StartGate gate, DataFolder data) {}

    record TableSource(Publisher publisher, Rdma rdma, long tableBytes, ForkGuard forks) implements SnapshotSource {
        @Override
        public void observe(Info redis) {
            forks.observe(redis);
        }

        @Override
        public long limitForFork() {
            return forks.limitForFork();
        }

        @Override
        public boolean forkMayReachLimit() {
            return forks.mayReachLimit();
        }

        @Override
        public Optional<String> forkProblem() {
            return forks.problem();
        }

        @Override
        public Optional<String> watchProblem() {
            return forks.watchProblem();
        }

        @Override
        public void importing(boolean now) {
            publisher.importing(now);
        }

        @Override
        public boolean tableOpen() {
            return publisher.tableOpen();
        }

        @Override
        public long tableCapacity() {
            return MappingTable.capacityWithin(rdma.fit(tableBytes));
        }

        @Override
        public Optional<String> rdmaProblem() {
            return rdma.problem();
        }

        @Override
        public Optional<String> rdmaNote() {
            return rdma.note(tableBytes);
        }
    }

    MemberAgent(Settings settings, RoleContext context, TableSource source, Filler filler) throws IOException {
        GroupToken token = context.token();
        Storage storage = settings.storage();
        Sharded sharded = settings.sharded();
        Volume volume = storage == null || sharded != null
                ? null
                : new Volume(
                        context.clock(),
                        storage.settings(),
                        StateFile.durableAt(storage.folder().resolve("rcp.json")),
                        volumeWriter);
        RoleReconciler reconciler;
        CopyKeeper copies = storage == null
                ? new CopyKeeper(context.clock(), context.redis(), null, null, null)
                : new CopyKeeper(
                        context.clock(),
                        context.redis(),
                        new KeptFiles(storage.folder()),
                        new ModeKeeper(
                                context.clock(),
                                context.redis(),
                                new DataFiles(storage.folder()),
                                storage.settings().aof(),
                                storage.gate()),
                        volume);
        if (sharded == null) {
            reconciler = new SingleMasterReconciler(context, filler::fill, Importer.Routes.TUNNELS, copies);
            backups = new BackupLoader(context, storage == null ? settings.stateFolder() : storage.folder());
            loader = backups::serve;
        } else {
            ShardStartup start =
                    new ShardStartup(context, sharded.gate(), sharded.data(), filler::fillInCluster, copies);
            reconciler = new ShardReconciler(context, start, copies, ConfirmingRelay::new);
            backups = null;
            loader = start::load;
        }
        voter = new Voter(context.clock(), context.connector(), context.threads(), token, context.stateStore());
        loop = new MemberLoop(context, reconciler, voter, copies, source);
        sampler = new Sampler(
                new Redis(settings.redis(), token::localLogin, SidecarTimings.REDIS_TIMEOUT),
                loop::idle,
                this::announce);
        watch = new RedisWatch(settings.redis(), token::localLogin, () -> {
            loop.redisHungUp();
            loopThread.wake();
        });
    }

    void start() {

        sampler.start();
        watch.start();
        loopThread.start(this::turn);
    }

    private Duration turn() {
        boolean wasIdle = idling;
        if (backups != null) {
            backups.observe();
        }
        Duration pause = loop.turn();
        stuckAt = Deadline.in(STUCK);
        idling = loop.idle();
        if (wasIdle && !idling) {
            sampler.wake();
        }
        synchronized (this) {
            notifyAll();
        }
        announce();
        return pause;
    }

    private void announce() {
        listeners.forEach(Runnable::run);
    }

    @Override
    public Closeable onChange(Runnable listener) {
        listeners.add(listener);
        return () -> listeners.remove(listener);
    }

    /** Waits a moment for a new assignment to be carried out, so that the report which follows can show it. */
    @Override
    public void heardFromOperator(@Nullable Assignment assignment) throws IOException {
        if (loop.heardFromOperator(assignment)) {
            loopThread.wake();
            synchronized (this) {
                Waits.until(this, ANSWER_WITHIN, () -> loop.hasApplied(assignment));
            }
        }
    }

    LinkServer.Handler<BackupLoad> loader() {
        return loader;
    }

    @Override
    public FailoverTimeout timeout() {
        return loop.timeout();
    }

    boolean handingOver() {
        return loop.handingOver();
    }

    boolean terminating() {
        return loop.terminating();
    }

    public boolean ready() {
        return loop.ready();
    }

    public boolean alive() {
        return loopThread.isAlive() && !stuckAt.passed();
    }

    @Override
    public MemberReport report() {
        MemberReport report = loop.report(sampler.latest());
        MemberReport.RedisState redis = report.redis();
        return redis == null || backups == null || !backups.unproven()
                ? report
                : MemberReportBuilder.builder(report)
                        .redis(RedisStateBuilder.builder(redis).whole(false).build())
                        .build();
    }

    @Override
    public void close() throws IOException {
        try (sampler;
                watch;
                voter;
                volumeWriter;
                loop) {
            loopThread.close();
        }
    }
}
