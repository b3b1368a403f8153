package io.redisclusterplus.sync.agent;

import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.Redis;
import io.redisclusterplus.sync.fence.Voter;
import io.redisclusterplus.sync.fill.FillProgress;
import io.redisclusterplus.sync.fill.Filler;
import io.redisclusterplus.sync.keyspace.Sampler;
import io.redisclusterplus.sync.rdma.Rdma;
import io.redisclusterplus.sync.role.GroupToken;
import io.redisclusterplus.sync.role.LiveSettings;
import io.redisclusterplus.sync.role.MemberSnapshot;
import io.redisclusterplus.sync.role.MemberStateStore;
import io.redisclusterplus.sync.role.RoleReconciler;
import io.redisclusterplus.sync.shard.DataFolder;
import io.redisclusterplus.sync.shard.ShardReconciler;
import io.redisclusterplus.sync.shard.ShardStartup;
import io.redisclusterplus.sync.shard.StartGate;
import io.redisclusterplus.sync.singlemaster.BackupLoader;
import io.redisclusterplus.sync.singlemaster.SingleMasterReconciler;
import io.redisclusterplus.sync.source.Publisher;
import io.redisclusterplus.sync.table.MappingTable;
import io.redisclusterplus.sync.task.Bookkeeping;
import io.redisclusterplus.sync.transport.LinkServer;
import io.redisclusterplus.sync.volume.Volume;
import io.redisclusterplus.text.Text;
import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.time.Waits;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.Load;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.MemberReport.Health;
import io.redisclusterplus.wire.PodContract;
import io.redisclusterplus.wire.ShardState;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The sidecar of one pod: takes assignments, gives each turn of its loop to its {@link RoleReconciler}, and reports. It needs no
 * operator to go on with the assignment it has.
 */
public final class MemberAgent implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(MemberAgent.class);
    private static final Duration TICK = Duration.ofMillis(200);

    /** Writes wait while a new epoch is carried out, so the loop turns faster for a while. */
    private static final Duration FAST_TICK = Duration.ofMillis(10);

    private static final Duration FAST_FOR = Duration.ofMillis(1500);
    private static final Duration ANSWER_WITHIN = Duration.ofMillis(50);
    private static final Duration REDIS_TIMEOUT = Duration.ofSeconds(5);

    /** No step waits this long, so a loop that has not come round by then is stuck. */
    private static final Duration STUCK = Duration.ofMinutes(3);

    /** After this long without a word, no operator is going to take the master's job off it. */
    private static final Duration OPERATOR_GONE = Duration.ofSeconds(3);

    private final Settings settings;
    private final GroupToken token;
    private final Rdma rdma;
    private final Publisher publisher;
    private final Redis redis;
    private final MemberStateStore stateStore;
    private final Bookkeeping bookkeeping = new Bookkeeping(Redis::takesNoCommands);
    private final LiveSettings liveSettings;
    private final RoleReconciler reconciler;
    private final LinkServer.Handler<Load> loader;
    private final Voter voter;
    private final Sampler sampler;

    private final @Nullable Volume volume;
    private final RedisHealthTracker healthTracker = new RedisHealthTracker(System.nanoTime());
    private final Semaphore wake = new Semaphore(0);
    private final Thread loop = Thread.ofPlatform().name("member").unstarted(this::run);
    private volatile MemberSnapshot view = MemberSnapshot.NOTHING;
    private volatile Deadline stuckAt = Deadline.in(STUCK);
    private volatile Deadline fastUntil = Deadline.in(FAST_FOR);
    private volatile OptionalLong operatorSeenAt = OptionalLong.empty();

    /** Which pod this is, and where it keeps its notes. */
    public record Settings(
            String podUid,
            Address redis,
            Path stateFolder,
            long tableBytes,
            Volume.@Nullable Settings volume,
            @Nullable Sharded sharded) {}

    /** Where a member of Redis Cluster is started from. */
    public record Sharded(StartGate gate, DataFolder data) {}

    public MemberAgent(Settings settings, GroupToken token, Rdma rdma, Publisher publisher, Filler filler)
            throws IOException {
        this.settings = settings;
        this.token = token;
        this.rdma = rdma;
        this.publisher = publisher;
        redis = new Redis(settings.redis(), token::localLogin, REDIS_TIMEOUT);
        stateStore = new MemberStateStore(settings.stateFolder());
        volume = settings.volume() == null ? null : new Volume(settings.volume());
        liveSettings = new LiveSettings(redis, stateStore, bookkeeping, token.tls());
        Sharded sharded = settings.sharded();
        if (sharded == null) {
            reconciler = new SingleMasterReconciler(redis, stateStore, liveSettings, filler, token);
            loader = new BackupLoader(settings.redis(), token, this::neverHadMaster)::serve;
        } else {
            ShardStartup start = new ShardStartup(sharded.gate(), sharded.data(), filler, token, stateStore);
            reconciler = new ShardReconciler(
                    redis,
                    stateStore,
                    liveSettings,
                    bookkeeping,
                    token,
                    start,
                    sharded.data().aof());
            loader = (link, load) -> start.load(link, load, this::neverHadMaster);
        }
        sampler = new Sampler(new Redis(settings.redis(), token::localLogin, REDIS_TIMEOUT));
        voter = new Voter(token::loginOf, stateStore);
    }

    LinkServer.Handler<Load> loader() {
        return loader;
    }

    public void start() {
        Optional.ofNullable(stateStore.assignment()).ifPresent(voter::assign);
        voter.start();
        sampler.start();
        loop.start();
    }

    public boolean ready() {
        return view.ready();
    }

    public boolean alive() {
        return loop.isAlive() && !stuckAt.passed();
    }

    /** Whether its pod should put off stopping: it is, or just was, the master, and an operator is finding another. */
    public boolean handingOver() {
        MemberSnapshot seen = view;
        OptionalLong at = operatorSeenAt;
        boolean needed = seen.info() != null
                && seen.info().whole()
                && (seen.info().isMaster()
                        || (seen.applied() != null && seen.applied().master() == null));
        ShardState shard = reconciler.shardState();
        boolean inCluster = shard == null
                || (seen.applied() != null
                        && seen.applied().shard() != null
                        && !seen.applied().shard().everyone().isEmpty());
        return needed
                && inCluster
                && at.isPresent()
                && System.nanoTime() - at.getAsLong()
                        < timeout().scale(OPERATOR_GONE).toNanos();
    }

    FailoverTimeout timeout() {
        Assignment assignment = stateStore.assignment();
        return assignment == null
                ? FailoverTimeout.DEFAULT
                : assignment.tuning().timeout();
    }

    /** The operator has asked, perhaps with an assignment. */
    void heardFromOperator(@Nullable Assignment assignment) throws IOException {
        if (assignment == null || take(assignment)) {
            operatorSeenAt = OptionalLong.of(System.nanoTime());
        }
    }

    /** Whether the operator has said that the group has never had a master. */
    private boolean neverHadMaster() {
        Assignment assignment = stateStore.assignment();
        return assignment != null && assignment.epoch() == 0;
    }

    /** An assignment from an earlier epoch is dropped; the report tells its sender which epoch it is. */
    private synchronized boolean take(Assignment assignment) throws IOException {
        Assignment before = stateStore.assignment();
        if (!stateStore.assign(assignment)) {
            return false;
        }
        if (!assignment.equals(before)) {
            voter.assign(assignment);
            reconciler.assigned(assignment);
            if (before == null || before.epoch() != assignment.epoch()) {
                fastUntil = Deadline.in(FAST_FOR);
            }
            wake.release();
            Waits.until(this, ANSWER_WITHIN, () -> assignment.equals(view.applied()));
        }
        return true;
    }

    private void run() {
        try (redis;
                reconciler;
                volume) {
            while (true) {
                MemberSnapshot next = tick();
                if (next.ready() != view.ready()) {
                    LOG.info(next.ready() ? "Ready" : "Not ready");
                }
                if (next.problem() != null && !next.problem().equals(view.problem())) {
                    LOG.warn(next.problem());
                }
                synchronized (this) {
                    view = next;
                    notifyAll();
                }
                stuckAt = Deadline.in(STUCK);
                if (wake.tryAcquire(pauseAfter(next).toMillis(), TimeUnit.MILLISECONDS)) {
                    wake.drainPermits();
                }
            }
        } catch (InterruptedException | IOException e) {
            LOG.debug("Stopped");
        }
    }

    private Duration pauseAfter(MemberSnapshot seen) {
        boolean settled = seen.writable()
                || (seen.seesMaster() && seen.info() != null && seen.info().linkUp());
        return settled || fastUntil.passed() || reconciler.filling().isPresent() ? TICK : FAST_TICK;
    }

    private MemberSnapshot tick() {
        Assignment assignment = stateStore.assignment();
        try {
            Info own = look();
            bookkeeping.attempt("take up the group's token", () -> token.refresh(redis, settings.sharded() != null));
            bookkeeping.attempt("save its state", stateStore::flush);
            publisher.importing(assignment != null
                    && assignment.master() != null
                    && assignment.master().upstream() != null
                    && assignment.master().runId().equals(own.runId()));
            if (volume != null) {
                volume.track(
                        own,
                        reconciler.filling().isPresent(),
                        stateStore.notes().terms());
                bookkeeping.attempt("save its copy to the volume", () -> volume.saveNewCopy(redis, own));
            }
            return assignment == null
                    ? new MemberSnapshot(null, own, MemberSnapshot.Writes.REFUSED, false, false, 0, null)
                    : reconciler.reconcile(assignment, own, operatorSeenAt);
        } catch (RuntimeException e) {
            LOG.debug("A turn failed", e);
            return lastViewDespite(e, assignment);
        } catch (IOException e) {
            healthTracker.failed(e, System.nanoTime());
            if (Redis.nothingListens(e)) {
                bookkeeping.reset();
                return new MemberSnapshot(
                        assignment, null, MemberSnapshot.Writes.REFUSED, false, false, 0, whileDown(assignment));
            }
            return lastViewDespite(e, assignment);
        }
    }

    /** A busy master stays in its Service, where SCRIPT KILL can reach it. Loading is no fault at all. */
    private MemberSnapshot lastViewDespite(Exception failure, @Nullable Assignment assignment) {
        MemberSnapshot last = view;
        boolean ready = last.ready() && assignment != null && (last.writable() || reconciler.fresh(assignment));
        String problem = reconciler.filling().isPresent() ? null : Text.reason(failure);
        return new MemberSnapshot(last.applied(), last.info(), last.writes(), ready, last.seesMaster(), 0, problem);
    }

    /** Returns why Redis is down. */
    private String whileDown(@Nullable Assignment assignment) {
        try {
            if (assignment != null) {
                reconciler.whileDown(assignment);
            }
            return requireNonNullElse(reconciler.problem(), PodContract.NOT_RUNNING);
        } catch (IOException | RuntimeException e) {
            return Text.reason(e);
        }
    }

    private Info look() throws IOException {
        healthTracker.asking(System.nanoTime());
        Info info;
        try {
            info = redis.info();
        } catch (IOException e) {
            // A fence closes this connection too, and a dead Redis shows only on the next.
            healthTracker.failed(e, System.nanoTime());
            info = redis.info();
        }
        healthTracker.answered(System.nanoTime(), timeout());
        return info;
    }

    public MemberReport report() {
        MemberSnapshot seen = view;
        Info info = seen.info();
        Health health = healthTracker.health(System.nanoTime(), timeout());
        if ((health == Health.DOWN) != (info == null)) {
            // The loop has not yet published what the pulse knows, and "down" must go with the assignment it was seen
            // in.
            health = info == null && seen.problem() != null ? Health.DOWN : Health.BUSY;
        }
        ReportBuilder reports = new ReportBuilder(stateStore, volume);
        return new MemberReport(
                seen.applied(),
                health,
                info == null ? null : reports.stateOf(info, seen.writes()),
                seen.ready(),
                seen.seesMaster(),
                seen.lagBytes(),
                voter.vote(),
                filling(info),
                seen.problem() != null ? seen.problem() : reconciler.problem(),
                reports.notInEffect(liveSettings.rejected(), bookkeeping.failing(), info),
                reconciler.shardState(),
                sampler.latest());
    }

    private MemberReport.Filling filling(@Nullable Info info) {
        Optional<FillProgress> fill = reconciler.filling();
        MemberStateStore.Filled filled =
                fill.map(MemberStateStore.Filled::by).orElse(stateStore.notes().filled());
        return new MemberReport.Filling(
                fill.filter(progress -> progress.stage() != FillProgress.Stage.WAITING)
                        .isPresent(),
                fill.map(FillProgress::percent).orElse(info != null && info.whole() ? 100 : 0),
                filled.transport(),
                Optional.ofNullable(filled.fallbackReason()).or(rdma::problem).orElse(null),
                rdma.note(settings.tableBytes()).orElse(null),
                publisher.tableOpen(),
                info != null && info.dataBytes() > MappingTable.capacityWithin(rdma.fit(settings.tableBytes())),
                fill.map(FillProgress::upstream).orElse(null));
    }

    @Override
    public void close() {
        loop.interrupt();
        Waits.join(loop);
        voter.close();
        sampler.close();
    }
}
