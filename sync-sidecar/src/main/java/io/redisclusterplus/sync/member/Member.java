package io.redisclusterplus.sync.member;

import io.redisclusterplus.sync.fill.FillProgress;
import io.redisclusterplus.sync.fill.Filler;
import io.redisclusterplus.sync.rdma.Rdma;
import io.redisclusterplus.sync.redis.Info;
import io.redisclusterplus.sync.redis.Redis;
import io.redisclusterplus.sync.source.Publisher;
import io.redisclusterplus.sync.table.MappingTable;
import io.redisclusterplus.sync.task.Deadline;
import io.redisclusterplus.sync.task.Text;
import io.redisclusterplus.sync.task.Waits;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.Inquiry;
import io.redisclusterplus.wire.Link;
import io.redisclusterplus.wire.MemberReport;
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
 * The loop that makes one Redis what its assignment says, four times a second.
 *
 * <p>Redis boots as the replica of nobody, so it refuses writes and snapshots. It becomes master only if the assignment
 * names its {@code run_id}; any other process is made a replica before anything else is done. It is ready when it holds
 * a whole copy that is within the lag limit. None of this needs the operator to be there.
 */
public final class Member implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Member.class);
    private static final Duration TICK = Duration.ofMillis(250);
    private static final Duration REDIS_TIMEOUT = Duration.ofSeconds(5);

    /** No step waits this long, so a loop that has not come round by then is stuck. */
    private static final Duration STUCK = Duration.ofMinutes(3);

    private final Settings settings;
    private final GroupToken token;
    private final Rdma rdma;
    private final Publisher publisher;
    private final Redis redis;
    private final Notebook notebook;
    private final LiveSettings liveSettings;
    private final Follower follower;
    private final ReadGate gate;
    private final Freshness freshness = new Freshness();
    private final Semaphore wake = new Semaphore(0);
    private final Thread loop = Thread.ofPlatform().name("member").unstarted(this::run);
    private volatile View view = new View(null, null, false, 0, null);
    private volatile Deadline stuckAt = Deadline.in(STUCK);
    private volatile OptionalLong operatorSeenAt = OptionalLong.empty();

    /** Which pod this is, and where it keeps its notes. */
    public record Settings(String podUid, Address redis, Path stateFolder, long tableBytes) {}

    private record View(
            @Nullable Assignment applied,
            @Nullable Info info,
            boolean ready,
            long lagBytes,
            @Nullable String problem) {}

    public Member(Settings settings, GroupToken token, Rdma rdma, Publisher publisher, Filler filler)
            throws IOException {
        this.settings = settings;
        this.token = token;
        this.rdma = rdma;
        this.publisher = publisher;
        redis = new Redis(settings.redis(), token::login, REDIS_TIMEOUT);
        notebook = new Notebook(settings.stateFolder());
        liveSettings = new LiveSettings(redis, notebook);
        follower = new Follower(redis, token::login, filler, notebook);
        gate = new ReadGate(redis);
    }

    public void start() {
        loop.start();
    }

    public boolean ready() {
        return view.ready();
    }

    public boolean alive() {
        return loop.isAlive() && !stuckAt.passed();
    }

    public void serve(Link link, Inquiry inquiry) throws IOException {
        if (isForThisPod(link, inquiry.podUid())) {
            operatorSeenAt = OptionalLong.of(System.nanoTime());
            link.send(report());
        }
    }

    /** Answers once the assignment has been carried out, or after a moment if that takes longer. */
    public void serve(Link link, Assignment assignment) throws IOException {
        if (!isForThisPod(link, assignment.podUid())) {
            return;
        }
        try {
            notebook.assign(assignment);
        } catch (IOException e) {
            link.refuse(Text.reason(e));
            return;
        }
        operatorSeenAt = OptionalLong.of(System.nanoTime());
        wake.release();
        synchronized (this) {
            Waits.until(this, TICK, () -> assignment.equals(view.applied()));
        }
        link.send(report());
    }

    private boolean isForThisPod(Link link, String podUid) throws IOException {
        boolean same = settings.podUid().equals(podUid);
        if (!same) {
            link.refuse("another pod has this address now");
        }
        return same;
    }

    private void run() {
        try (redis;
                follower) {
            while (true) {
                View next = tick();
                if (next.ready() != view.ready()) {
                    LOG.info(next.ready() ? "Ready" : "Not ready");
                }
                synchronized (this) {
                    view = next;
                    notifyAll();
                }
                stuckAt = Deadline.in(STUCK);
                if (wake.tryAcquire(TICK.toMillis(), TimeUnit.MILLISECONDS)) {
                    wake.drainPermits();
                }
            }
        } catch (InterruptedException e) {
            LOG.debug("Stopped");
        }
    }

    private View tick() {
        try {
            token.refresh(redis);
            Info own = redis.info();
            if (notebook.meet(own.runId())) {
                follower.reset();
                freshness.forget();
                gate.reset();
            }
            Assignment assignment = notebook.assignment();
            return assignment == null ? new View(null, own, false, 0, null) : carryOut(assignment, own);
        } catch (IOException e) {
            // A Redis that waits for the rest of a snapshot answers nothing, and that is no fault.
            String problem = follower.filling().isPresent() ? null : Text.reason(e);
            if (problem != null && !problem.equals(view.problem())) {
                LOG.warn(problem);
            }
            return new View(view.applied(), null, false, 0, problem);
        }
    }

    private View carryOut(Assignment assignment, Info before) throws IOException {
        Assignment.Master master = assignment.master();
        boolean leads = master != null && master.runId().equals(before.runId());
        boolean changed = follower.settleFill(assignment);
        if (before.isMaster() && !leads) {
            LOG.info("Giving up the right to write");
            follower.detach();
            changed = true;
        }
        liveSettings.apply(assignment);

        if (leads && !before.isMaster() && !before.loading()) {
            LOG.info("Becoming master in epoch {}", assignment.epoch());
            redis.becomeMaster();
            follower.retries().succeeded();
            changed = true;
        }
        Info own = changed ? redis.info() : before;
        if (own.isMaster()) {
            freshness.missedNothingAt(System.nanoTime());
        } else if (master == null) {
            excuse(operatorSeenAt);
        } else if (!leads) {
            return follow(assignment, master, own);
        }
        return judge(assignment, own, 0);
    }

    private View follow(Assignment assignment, Assignment.Master master, Info before) throws IOException {
        long askedAt = System.nanoTime();
        Info theirs = follower.lookAt(master).orElse(null);
        if (theirs != null && !theirs.runId().equals(master.runId())) {
            excuse(OptionalLong.of(askedAt));
            return judge(assignment, before, 0);
        }
        if (theirs == null || !theirs.isMaster()) {
            excuse(assignment.masterLost() ? operatorSeenAt : OptionalLong.empty());
            return judge(assignment, before, 0);
        }
        follower.follow(assignment, master, before, theirs, gate.closed());
        Info own = redis.info();
        freshness.masterWasAt(master.runId(), theirs.offset(), askedAt);
        if (own.whole() && own.linkedTo(master.address())) {
            freshness.applied(own.offset());
        }
        return judge(assignment, own, own.whole() ? Math.max(0, theirs.offset() - own.offset()) : 0);
    }

    /** No master took writes at that time, so a member that was within the lag limit still is. */
    private void excuse(OptionalLong at) {
        if (view.ready()) {
            at.ifPresent(freshness::missedNothingAt);
        }
    }

    private View judge(Assignment assignment, Info own, long lag) throws IOException {
        boolean ready = own.whole()
                && follower.filling().isEmpty()
                && freshness.within(Duration.ofSeconds(assignment.maxLagSeconds()), view.ready(), System.nanoTime());
        gate.update(ready);
        return new View(assignment, own, ready, lag, null);
    }

    public MemberReport report() {
        View seen = view;
        Notebook.Notes notes = notebook.notes();
        Optional<FillProgress> fill = follower.filling();
        Info info = seen.info();
        return new MemberReport(
                seen.applied(),
                info == null ? null : stateOf(info, seen.applied()),
                seen.ready(),
                fill.filter(progress -> progress.stage() != FillProgress.Stage.WAITING)
                        .isPresent(),
                fill.map(FillProgress::percent).orElse(info != null && info.whole() ? 100 : 0),
                seen.lagBytes(),
                fill.isPresent() ? fill.get().transport().orElse(null) : notes.transport(),
                fill.map(FillProgress::fallbackReason)
                        .orElse(Optional.ofNullable(notes.fallbackReason()))
                        .or(rdma::problem)
                        .orElse(null),
                rdma.note(settings.tableBytes()).orElse(null),
                seen.problem() != null ? seen.problem() : follower.retries().problem(),
                publisher.tableOpen(),
                liveSettings.rejected());
    }

    private MemberReport.RedisState stateOf(Info info, @Nullable Assignment assignment) {
        Assignment.Master master = assignment == null ? null : assignment.master();
        return new MemberReport.RedisState(
                info.runId(),
                info.isMaster(),
                info.whole(),
                info.loading(),
                master != null && info.linkedTo(master.address()),
                info.offset(),
                info.dataBytes() > MappingTable.capacityWithin(rdma.fit(settings.tableBytes())));
    }

    @Override
    public void close() {
        loop.interrupt();
        Waits.join(loop);
    }
}
