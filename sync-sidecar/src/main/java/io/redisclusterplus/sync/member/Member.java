package io.redisclusterplus.sync.member;

import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.sync.fence.Voter;
import io.redisclusterplus.sync.fill.FillProgress;
import io.redisclusterplus.sync.fill.Filler;
import io.redisclusterplus.sync.keyspace.Sampler;
import io.redisclusterplus.sync.rdma.Rdma;
import io.redisclusterplus.sync.redis.Info;
import io.redisclusterplus.sync.redis.Redis;
import io.redisclusterplus.sync.shard.DataFolder;
import io.redisclusterplus.sync.shard.Gate;
import io.redisclusterplus.sync.source.Publisher;
import io.redisclusterplus.sync.table.MappingTable;
import io.redisclusterplus.sync.task.Bookkeeping;
import io.redisclusterplus.sync.task.Deadline;
import io.redisclusterplus.sync.task.Text;
import io.redisclusterplus.sync.task.Waits;
import io.redisclusterplus.sync.transport.LinkServer;
import io.redisclusterplus.sync.volume.Volume;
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
 * The sidecar of one pod: takes assignments, gives each turn of its loop to its {@link Duty}, and reports. It needs no
 * operator to go on with the assignment it has.
 */
public final class Member implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Member.class);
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
    private final Notebook notebook;
    private final Bookkeeping bookkeeping = new Bookkeeping(Redis::takesNoCommands);
    private final LiveSettings liveSettings;
    private final Duty duty;
    private final LinkServer.Handler<Load> loader;
    private final Voter voter;
    private final Sampler sampler;

    private final @Nullable Volume volume;
    private final Pulse pulse = new Pulse(System.nanoTime());
    private final Semaphore wake = new Semaphore(0);
    private final Thread loop = Thread.ofPlatform().name("member").unstarted(this::run);
    private volatile View view = View.NOTHING;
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
    public record Sharded(Gate gate, DataFolder data) {}

    public Member(Settings settings, GroupToken token, Rdma rdma, Publisher publisher, Filler filler)
            throws IOException {
        this.settings = settings;
        this.token = token;
        this.rdma = rdma;
        this.publisher = publisher;
        redis = new Redis(settings.redis(), token::localLogin, REDIS_TIMEOUT);
        notebook = new Notebook(settings.stateFolder());
        volume = settings.volume() == null ? null : new Volume(settings.volume());
        liveSettings = new LiveSettings(redis, notebook, bookkeeping, token.tls());
        Sharded sharded = settings.sharded();
        if (sharded == null) {
            duty = new Role(redis, notebook, liveSettings, filler, token);
            loader = new BackupLoader(settings.redis(), token, this::neverLed)::serve;
        } else {
            ShardStart start = new ShardStart(sharded.gate(), sharded.data(), filler, token, notebook);
            duty = new ShardRole(
                    redis,
                    notebook,
                    liveSettings,
                    bookkeeping,
                    token,
                    start,
                    sharded.data().aof());
            loader = (link, load) -> start.load(link, load, this::neverLed);
        }
        sampler = new Sampler(new Redis(settings.redis(), token::localLogin, REDIS_TIMEOUT));
        voter = new Voter(token::loginOf, notebook);
    }

    LinkServer.Handler<Load> loader() {
        return loader;
    }

    public void start() {
        Optional.ofNullable(notebook.assignment()).ifPresent(voter::assign);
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
        View seen = view;
        OptionalLong at = operatorSeenAt;
        boolean needed = seen.info() != null
                && seen.info().whole()
                && (seen.info().isMaster()
                        || (seen.applied() != null && seen.applied().master() == null));
        ShardState shard = duty.shardState();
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
        Assignment assignment = notebook.assignment();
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
    private boolean neverLed() {
        Assignment assignment = notebook.assignment();
        return assignment != null && assignment.epoch() == 0;
    }

    /** An assignment from an earlier epoch is dropped; the report tells its sender which epoch it is. */
    private synchronized boolean take(Assignment assignment) throws IOException {
        Assignment before = notebook.assignment();
        if (!notebook.assign(assignment)) {
            return false;
        }
        if (!assignment.equals(before)) {
            voter.assign(assignment);
            duty.assigned(assignment);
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
                duty;
                volume) {
            while (true) {
                View next = tick();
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

    private Duration pauseAfter(View seen) {
        boolean settled = seen.writable()
                || (seen.seesMaster() && seen.info() != null && seen.info().linkUp());
        return settled || fastUntil.passed() || duty.filling().isPresent() ? TICK : FAST_TICK;
    }

    private View tick() {
        Assignment assignment = notebook.assignment();
        try {
            Info own = look();
            bookkeeping.attempt("take up the group's token", () -> token.refresh(redis, settings.sharded() != null));
            bookkeeping.attempt("save its state", notebook::flush);
            publisher.importing(assignment != null
                    && assignment.master() != null
                    && assignment.master().upstream() != null
                    && assignment.master().runId().equals(own.runId()));
            if (volume != null) {
                volume.track(own, duty.filling().isPresent(), notebook.notes().terms());
                bookkeeping.attempt("save its copy to the volume", () -> volume.saveNewCopy(redis, own));
            }
            return assignment == null
                    ? new View(null, own, View.Writes.REFUSED, false, false, 0, null)
                    : duty.carryOut(assignment, own, operatorSeenAt);
        } catch (RuntimeException e) {
            LOG.debug("A turn failed", e);
            return lastViewDespite(e, assignment);
        } catch (IOException e) {
            pulse.failed(e, System.nanoTime());
            if (Redis.nothingListens(e)) {
                bookkeeping.reset();
                return new View(assignment, null, View.Writes.REFUSED, false, false, 0, whileDown(assignment));
            }
            return lastViewDespite(e, assignment);
        }
    }

    /** A busy master stays in its Service, where SCRIPT KILL can reach it. Loading is no fault at all. */
    private View lastViewDespite(Exception failure, @Nullable Assignment assignment) {
        View last = view;
        boolean ready = last.ready() && assignment != null && (last.writable() || duty.fresh(assignment));
        String problem = duty.filling().isPresent() ? null : Text.reason(failure);
        return new View(last.applied(), last.info(), last.writes(), ready, last.seesMaster(), 0, problem);
    }

    /** Returns why Redis is down. */
    private String whileDown(@Nullable Assignment assignment) {
        try {
            if (assignment != null) {
                duty.whileDown(assignment);
            }
            return requireNonNullElse(duty.problem(), PodContract.NOT_RUNNING);
        } catch (IOException | RuntimeException e) {
            return Text.reason(e);
        }
    }

    private Info look() throws IOException {
        pulse.asking(System.nanoTime());
        Info info;
        try {
            info = redis.info();
        } catch (IOException e) {
            // A fence closes this connection too, and a dead Redis shows only on the next.
            pulse.failed(e, System.nanoTime());
            info = redis.info();
        }
        pulse.answered(System.nanoTime(), timeout());
        return info;
    }

    public MemberReport report() {
        View seen = view;
        Info info = seen.info();
        Health health = pulse.health(System.nanoTime(), timeout());
        if ((health == Health.DOWN) != (info == null)) {
            // The loop has not yet published what the pulse knows, and "down" must go with the assignment it was seen
            // in.
            health = info == null && seen.problem() != null ? Health.DOWN : Health.BUSY;
        }
        Reports reports = new Reports(notebook, volume);
        return new MemberReport(
                seen.applied(),
                health,
                info == null ? null : reports.stateOf(info, seen.writes()),
                seen.ready(),
                seen.seesMaster(),
                seen.lagBytes(),
                voter.vote(),
                filling(info),
                seen.problem() != null ? seen.problem() : duty.problem(),
                reports.notInEffect(liveSettings.rejected(), bookkeeping.failing(), info),
                duty.shardState(),
                sampler.latest());
    }

    private MemberReport.Filling filling(@Nullable Info info) {
        Optional<FillProgress> fill = duty.filling();
        Notebook.Filled filled =
                fill.map(Follower::howFilled).orElse(notebook.notes().filled());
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
