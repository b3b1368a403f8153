package io.redisclusterplus.simulation;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.redis.SettingsWriter;
import io.redisclusterplus.sync.agent.MemberLoop;
import io.redisclusterplus.sync.agent.SnapshotSource;
import io.redisclusterplus.sync.fence.Voter;
import io.redisclusterplus.sync.fence.WriteGate;
import io.redisclusterplus.sync.fill.FillProgress;
import io.redisclusterplus.sync.fill.Filler;
import io.redisclusterplus.sync.fill.MasterHandoff;
import io.redisclusterplus.sync.fill.wave.DirectPolicy;
import io.redisclusterplus.sync.replica.RoleContext;
import io.redisclusterplus.sync.replica.RoleReconciler;
import io.redisclusterplus.sync.settings.FillStage;
import io.redisclusterplus.sync.settings.Role;
import io.redisclusterplus.sync.settings.WantedSettings;
import io.redisclusterplus.sync.shard.ConfirmedRoutes;
import io.redisclusterplus.sync.shard.ShardReconciler;
import io.redisclusterplus.sync.shard.ShardStartup;
import io.redisclusterplus.sync.singlemaster.Importer;
import io.redisclusterplus.sync.singlemaster.SingleMasterReconciler;
import io.redisclusterplus.sync.task.SidecarTimings;
import io.redisclusterplus.sync.volume.CopyKeeper;
import io.redisclusterplus.sync.volume.DataFiles;
import io.redisclusterplus.sync.volume.KeptFiles;
import io.redisclusterplus.sync.volume.ModeKeeper;
import io.redisclusterplus.sync.volume.Volume;
import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.PodContract;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BooleanSupplier;

/**
 * One run of the real sidecar's logic, with its loop and its voter on fibers. What a fill moves is modelled; when one
 * starts, stops and is tried again is not.
 */
final class SidecarProcess implements SnapshotSource {
    private static final Address LOCAL = new Address(World.LOOPBACK, PodContract.REDIS_PORT);
    private static final Duration TIME_TO_SYNC = Duration.ofSeconds(15);
    private static final Duration LOOK_EVERY = Duration.ofMillis(100);

    final MemberLoop loop;
    final List<Runnable> afterTurn = new CopyOnWriteArrayList<>();

    private final World world;
    private final PodModel pod;
    private final NetworkModel network;
    private final List<Scheduler.Fiber> fibers = new ArrayList<>();
    private final Scheduler.Fiber loopFiber;
    private final RoleContext context;

    private boolean importing;

    SidecarProcess(World world, PodModel pod) {
        this.world = world;
        this.pod = pod;
        network = new NetworkModel(world, pod);
        Scheduler clock = world.scheduler;
        try {
            context = RoleContext.of(
                    clock, network, (name, work) -> own(clock.start(pod::runs, work)), LOCAL, world.token, pod.state);
            Volume volume = pod.disk.lasting && pod.files == null
                    ? new Volume(clock, new Volume.Settings(pod.disk.aof, 0), pod.disk.provenance, Runnable::run)
                    : null;
            Voter voter = new Voter(clock, network, context.threads(), world.token, context.stateStore());
            ModeKeeper mode = pod.disk.lasting && pod.files != null
                    ? new ModeKeeper(
                            clock, context.redis(), new DataFiles(pod.disk.folder), pod.disk.aof, pod.files.gate)
                    : null;
            CopyKeeper copies = new CopyKeeper(
                    clock, context.redis(), pod.disk.lasting ? new KeptFiles(pod.disk.folder) : null, mode, volume);
            RoleReconciler role = pod.files == null
                    ? new SingleMasterReconciler(context, this::fill, SidecarProcess::directRoute, copies)
                    : new ShardReconciler(
                            context,
                            new ShardStartup(context, pod.files.gate, pod.files.data, this::fillInCluster, copies),
                            copies,
                            (target, tls) -> relayTo(target));
            loop = new MemberLoop(context, role, voter, copies, this);
            loopFiber = own(clock.startLoop(pod::runs, () -> {
                Duration pause = loop.turn();
                afterTurn.forEach(Runnable::run);
                return pause;
            }));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private Scheduler.Fiber own(Scheduler.Fiber fiber) {
        fibers.add(fiber);
        return fiber;
    }

    /** With null, the operator only asks. */
    void hear(Assignment assignment) {
        try {
            if (loop.heardFromOperator(assignment)) {
                loopFiber.wake();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Whether each setting is as a healed member wants it, or as Redis booted. The fence's and the login are apart. */
    boolean hasWantedSettings() {
        Info own = Info.parse(new InfoModel(world, pod.redis).text());
        Role healed = new Role(own, true, !own.isMaster(), context.stateStore().maxmemoryBasis());
        Map<String, String> wanted = new HashMap<>(RedisModel.BOOT_SETTINGS);
        wanted.putAll(WantedSettings.of(context.stateStore().assignment(), healed, List.of()));
        Map<String, String> present = new HashMap<>(pod.redis.config);
        for (Map<String, String> settings : List.of(wanted, present)) {
            settings.keySet().removeAll(WriteGate.SETTINGS);
            settings.keySet().removeAll(Set.of("masteruser", "masterauth"));
        }
        return present.equals(wanted);
    }

    void redisHungUp() {
        loop.redisHungUp();
        loopFiber.wake();
    }

    void kill() {
        fibers.forEach(Scheduler.Fiber::kill);
    }

    private void fill(Filler.Order order, FillProgress progress) throws IOException {
        RedisModel target = pod.redis;
        RedisModel source;
        try (RedisCommands own = network.commands(LOCAL, world.token::login, SidecarTimings.REDIS_TIMEOUT);
                SettingsWriter.Loan forLoad =
                        context.upkeep().settings().during(FillStage.LOADING_BESIDE_OLD_DATA, own)) {
            source = transfer(order, progress, target::serving);
        }
        checkLossIsReported(target, world.hostAt(pod, order.master()).redis);
        target.follow(PodContract.NOWHERE);
        target.loadCopyOf(source);
        progress.reach(FillProgress.Stage.CATCHING_UP);
        try (RedisCommands local = network.commands(LOCAL, world.token::login, SidecarTimings.REDIS_TIMEOUT)) {
            MasterHandoff.to(
                    world.scheduler, order.master(), world.token.replicationLogin(), local, Duration.ofSeconds(3));
        }
        progress.reach(FillProgress.Stage.HANDED_OVER);
    }

    /** A write takes one byte here, and a difference of up to 14 counts as a ping. */
    private void checkLossIsReported(RedisModel target, RedisModel master) {
        Set<Integer> kept = new HashSet<>(master.writes);
        long lost =
                target.writes.stream().filter(write -> !kept.contains(write)).count();
        boolean reported = loop.report(null).vitals().discarded() != null;
        world.anyDiscarded |= reported;
        world.require(
                reported || lost <= 14 || target.term == 0,
                Invariant.DISCARDED_WRITES_ARE_REPORTED,
                pod + " gave up " + lost + " writes in silence");
    }

    private ConfirmedRoutes.Route relayTo(Address target) {
        return new ConfirmedRoutes.Route() {
            @Override
            public Address entrance() {
                return world.sabotage == World.Sabotage.UNCONFIRMED_MOVE
                        ? target
                        : new Address(target.host(), ClusterCommandModel.RELAY_PORT);
            }

            @Override
            public void close() {}
        };
    }

    private void fillInCluster(Filler.Order order, FillProgress progress, Filler.ClusterReplica replica)
            throws IOException {
        if (order.direct() == DirectPolicy.ALWAYS
                || (order.direct() == DirectPolicy.IF_FASTER && world.random.nextBoolean())) {
            syncDirectly(order, progress, replica);
            return;
        }
        RedisModel source = transfer(order, progress, () -> true);
        source.startBacklog();
        pod.files.writeRdb(replica.file(), source.snapshot());
        replica.startFromFile();
        progress.reach(FillProgress.Stage.CATCHING_UP);
    }

    private void syncDirectly(Filler.Order order, FillProgress progress, Filler.ClusterReplica replica)
            throws IOException {
        RedisModel source = sourceOf(order).redis;
        progress.goDirect();
        progress.reach(FillProgress.Stage.LOADING);
        replica.startWithoutCopy();
        for (Deadline deadline = world.scheduler.in(TIME_TO_SYNC); pod.redis.upstream != source || pod.redis.dead; ) {
            pod.redis.config.put("masteruser", World.GROUP.replicationUser());
            world.scheduler.sleep(LOOK_EVERY);
            if (sourceOf(order).redis != source || deadline.passed()) {
                throw new IOException("the sync broke off");
            }
        }
        progress.reach(FillProgress.Stage.HANDED_OVER);
    }

    /** Takes a while, and returns the Redis whose snapshot has come. */
    private RedisModel transfer(Filler.Order order, FillProgress progress, BooleanSupplier targetTakesIt)
            throws IOException {
        RedisModel source = sourceOf(order).redis;
        progress.reach(FillProgress.Stage.LOADING);
        for (int pieces = 1 + world.random.nextInt(15); pieces > 0; pieces--) {
            world.scheduler.sleep(LOOK_EVERY);
            if (sourceOf(order).redis != source || !targetTakesIt.getAsBoolean()) {
                throw new IOException("the fill broke off");
            }
        }
        return source;
    }

    /** It must be the master or be linked to it, as a real source and joiner check. */
    private PodModel sourceOf(Filler.Order order) throws IOException {
        Host master = world.hostAt(pod, order.master());
        if (world.hostAt(pod, order.source()) instanceof PodModel source
                && master != null
                && source.answers()
                && !source.lacksMemory
                && source.redis.serving()
                && master.redis.serving()
                && world.reaches(pod, source)
                && world.reaches(pod, master)
                && (source == master
                        ? source.redis.isMaster() || (source.sidecar.importing && source.redis.upstream != null)
                        : source.redis.upstream == master.redis)) {
            return source;
        }
        throw new IOException("the source gives no snapshot");
    }

    private static Importer.Route directRoute(Assignment.Upstream upstream, String authorities) {
        return new Importer.Route() {
            @Override
            public Address entrance() {
                return upstream.address();
            }

            @Override
            public Optional<String> failure() {
                return Optional.empty();
            }

            @Override
            public void close() {}
        };
    }

    @Override
    public void importing(boolean now) {
        importing = now;
    }

    @Override
    public void observe(Info redis) {}

    @Override
    public long limitForFork() {
        return pod.lacksMemory ? 1 << 30 : 0;
    }

    @Override
    public boolean forkMayReachLimit() {
        return pod.lacksMemory;
    }

    @Override
    public Optional<String> forkProblem() {
        return Optional.empty();
    }

    @Override
    public boolean tableOpen() {
        return false;
    }

    @Override
    public long tableCapacity() {
        return world.tablesSlide ? 0 : Long.MAX_VALUE;
    }

    @Override
    public Optional<String> rdmaProblem() {
        return Optional.empty();
    }

    @Override
    public Optional<String> rdmaNote() {
        return Optional.empty();
    }
}
