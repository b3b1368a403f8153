package io.redisclusterplus.sync.agent;

import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.Redis;
import io.redisclusterplus.redis.RedisErrorException;
import io.redisclusterplus.sync.fence.Voter;
import io.redisclusterplus.sync.replica.FillAttempts;
import io.redisclusterplus.sync.replica.Follower;
import io.redisclusterplus.sync.replica.MasterConnection;
import io.redisclusterplus.sync.replica.MemberSnapshot;
import io.redisclusterplus.sync.replica.MemberStateStore;
import io.redisclusterplus.sync.replica.RedisHealthTracker;
import io.redisclusterplus.sync.replica.RoleContext;
import io.redisclusterplus.sync.replica.RoleReconciler;
import io.redisclusterplus.sync.replica.RunningScript;
import io.redisclusterplus.sync.settings.ClientLimit;
import io.redisclusterplus.sync.settings.GroupToken;
import io.redisclusterplus.sync.settings.Upkeep;
import io.redisclusterplus.sync.settings.WantedSettings;
import io.redisclusterplus.sync.task.Bookkeeping;
import io.redisclusterplus.sync.task.SidecarTimings;
import io.redisclusterplus.sync.volume.CopyKeeper;
import io.redisclusterplus.sync.volume.Volume;
import io.redisclusterplus.text.Text;
import io.redisclusterplus.time.MonotonicClock;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.KeyspaceSample;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.MemberReport.Health;
import io.redisclusterplus.wire.PodContract;
import io.redisclusterplus.wire.Protocol;
import io.redisclusterplus.wire.ShardState;
import io.redisclusterplus.wire.SharedTimings;
import io.redisclusterplus.wire.Vitals;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What a member does, turn by turn: it looks at its Redis, has its {@link RoleReconciler} act, and keeps what it saw
 * for its reports. It needs no operator to go on with the assignment that it has. One thread takes the turns, and any
 * other may call the rest.
 */
@RecordBuilder.Include({MemberReport.class, Vitals.class})
public final class MemberLoop implements Closeable {
    private static final Logger LOG = LoggerFactory.getLogger(MemberLoop.class);

    private final MonotonicClock clock;
    private final RedisHealthTracker redis;
    private final GroupToken token;
    private final MemberStateStore stateStore;
    private final Bookkeeping bookkeeping;
    private final Upkeep upkeep;
    private final Follower follower;
    private final RoleReconciler reconciler;
    private final Voter voter;
    private final @Nullable Volume volume;
    private final CopyKeeper copies;

    private final SnapshotSource source;
    private final WriteRefusals refusals;
    private final ClientLimit clientLimit;
    private final Cadence cadence;
    private volatile MemberSnapshot latest = MemberSnapshot.NOTHING;
    private volatile @Nullable String tokensInForce;
    private volatile OptionalLong operatorSeenAt = OptionalLong.empty();
    private volatile OptionalLong stopOrderedAt = OptionalLong.empty();

    public MemberLoop(
            RoleContext context, RoleReconciler reconciler, Voter voter, CopyKeeper copies, SnapshotSource source) {
        clock = context.clock();
        redis = context.redis();
        token = context.token();
        stateStore = context.stateStore();
        bookkeeping = context.bookkeeping();
        upkeep = context.upkeep();
        follower = context.follower();
        this.reconciler = reconciler;
        this.voter = voter;
        this.copies = copies;
        volume = copies.volume();

        this.source = source;
        refusals = new WriteRefusals(clock, redis);
        clientLimit = new ClientLimit(clock);
        cadence = new Cadence(clock);
        Optional.ofNullable(stateStore.assignment()).ifPresent(saved -> takeUp(saved, null));
    }

    /** Takes one turn, and returns how long to wait before the next. */
    public Duration turn() {
        if (cadence.maySkipTurn(redis)) {
            return SidecarTimings.TURN;
        }
        MemberSnapshot next = tick();
        if (next.ready() != latest.ready()) {
            LOG.info(next.ready() ? "Ready" : "Not ready");
        }
        if (next.problem() != null && !next.problem().equals(latest.problem())) {
            LOG.warn(next.problem());
        }
        latest = next;
        refusals.afterTurn(next, timeout());
        return pauseAfter(next);
    }

    /**
     * The operator has asked, perhaps with an assignment. Says whether that is news, and so the next turn is due. One
     * of an earlier epoch is dropped; the report tells its sender which epoch it is.
     */
    public synchronized boolean heardFromOperator(@Nullable Assignment assignment) throws IOException {
        Assignment before = stateStore.assignment();
        if (assignment != null && !stateStore.assign(assignment)) {
            return false;
        }
        operatorSeenAt = OptionalLong.of(clock.nanoTime());
        if (assignment == null || assignment.equals(before)) {
            return false;
        }
        takeUp(assignment, before);
        reconciler.assigned(assignment);
        return true;
    }

    private void takeUp(Assignment assignment, @Nullable Assignment before) {
        boolean newEpoch = before == null || before.epoch() != assignment.epoch();
        if (!assignment.stopReplication()) {
            stopOrderedAt = OptionalLong.empty();
        } else if (newEpoch || stopOrderedAt.isEmpty()) {
            stopOrderedAt = OptionalLong.of(clock.nanoTime());
            cadence.hurry();
        }
        if (newEpoch) {
            cadence.hurry();
        }
        cadence.endIdling();
        voter.assign(assignment);
    }

    boolean hasApplied(@Nullable Assignment assignment) {
        return Objects.equals(assignment, latest.applied());
    }

    /** The loop may be waiting for a Redis that is frozen. A master then stays in its Service, and a replica lags. */
    public boolean ready() {
        MemberSnapshot seen = latest;
        Assignment applied = seen.applied();
        return seen.ready()
                && applied != null
                && ((seen.info() != null && seen.info().isMaster())
                        || redis.stalledFor().toSeconds() < applied.tuning().maxLagSeconds());
    }

    /** Whether its pod should put off stopping: it is, or just was, the master, and an operator is finding another. */
    public boolean handingOver() {
        MemberSnapshot seen = latest;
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
                && !mayHibernate(seen)
                && at.isPresent()
                && clock.nanoTime() - at.getAsLong()
                        < timeout().scale(SharedTimings.OPERATOR_GONE).toNanos();
    }

    boolean terminating() {
        Assignment assignment = stateStore.assignment();
        return assignment != null && assignment.terminating();
    }

    private boolean mayHibernate(MemberSnapshot seen) {
        return seen.applied() != null
                && seen.applied().hibernate()
                && (copies.savedToStop() || (seen.info() != null && !seen.info().isMaster()));
    }

    public FailoverTimeout timeout() {
        return stateStore.timeout();
    }

    private Duration pauseAfter(MemberSnapshot seen) {
        ShardState shard = reconciler.shardState();
        boolean atWork = redis.health() != Health.STEADY
                || refusals.current() != null
                || (shard != null && shard.work().busy());
        Duration pause = cadence.after(seen, follower.fills().progress().isPresent(), atWork);
        // The first write after a lull can start a save, whose fork must be noticed in time.
        return cadence.idle() && copies.hasVolume() && source.forkMayReachLimit() ? SidecarTimings.TURN : pause;
    }

    /** For any thread. Redis has closed a connection, and may be gone. The next turn is due. */
    public void redisHungUp() {
        cadence.endIdling();
    }

    boolean idle() {
        return cadence.idle();
    }

    private MemberSnapshot tick() {
        Assignment assignment = stateStore.assignment();
        try {
            // Whoever closes every client closes this connection too, and a dead Redis shows only on the next.
            Info own = redis.retryingOnce(redis::info);
            refusals.look(own);
            source.observe(own);
            copies.observe(own);
            if (assignment != null) {
                clientLimit.observe(own, assignment);
            }
            bookkeeping.attempt("take up the group's token", () -> token.refresh(redis));
            bookkeeping.attempt("save its state", stateStore::flush);
            source.importing(WantedSettings.headsImport(assignment, own));
            if (volume != null) {
                if (assignment != null && assignment.master() != null) {
                    volume.importing(assignment.master().upstream() != null);
                }
                volume.track(
                        own,
                        follower.fills().progress().isPresent(),
                        stateStore.notes().terms());
                bookkeeping.attempt("save its copy to the volume", () -> volume.saveNewCopy(redis, own));
            }
            if (assignment == null) {
                reconciler.whileUnassigned(own);
            }
            MemberSnapshot seen = assignment == null ? MemberSnapshot.of(null, own) : reconcile(assignment, own);
            // Only now do the voters' users have them too.
            tokensInForce = token.digest();
            return seen;
        } catch (RuntimeException e) {
            LOG.debug("A turn failed", e);
            return lastSnapshotDespite(e, assignment);
        } catch (IOException e) {
            endScriptIfInTheWay(e, assignment);
            redis.failed(e);
            if (Redis.nothingListens(e)) {
                bookkeeping.reset();
                return MemberSnapshot.of(assignment, null).failed(whileDown(assignment));
            }
            return lastSnapshotDespite(e, assignment);
        }
    }

    private MemberSnapshot reconcile(Assignment assignment, Info own) throws IOException {
        if (!own.runId().equals(stateStore.notes().runId())) {
            reconciler.reset();
            follower.reset();
            stateStore.noteProcess(own.runId());
        }
        MemberSnapshot seen = reconciler.reconcile(assignment, own, operatorSeenAt);

        bookkeeping.attempt("save in the mode of spec.storage", () -> copies.keepMode(own));

        boolean atRest = assignment.hibernate()
                && own.whole()
                && (own.isMaster() ? seen.writes() == MemberSnapshot.Writes.HELD : !own.linkUp());
        bookkeeping.attempt("save before it stops", () -> copies.saveToStop(atRest ? seen.info() : null));
        bookkeeping.attempt("make room on its volume", copies::freeRoom);
        return seen;
    }

    private void endScriptIfInTheWay(IOException failure, @Nullable Assignment assignment) {
        Info last = latest.info();
        if (assignment != null && last != null && failure instanceof RedisErrorException refusal && refusal.isBusy()) {
            try {
                if (assignment.endScript()) {
                    RunningScript.endUnlessItWrote(redis);
                } else {
                    reconciler.whileInScript(assignment, last, sinceStop());
                }
            } catch (IOException e) {
                LOG.debug("After ending a script: {}", e.getMessage());
            }
        }
    }

    /** A busy master stays in its Service, where SCRIPT KILL can reach it. Loading is no fault at all. */
    private MemberSnapshot lastSnapshotDespite(Exception failure, @Nullable Assignment assignment) {
        MemberSnapshot last = latest;
        boolean ready = last.ready()
                && assignment != null
                && (last.writable() || follower.lag().withinLimit(assignment));
        String problem = follower.fills().progress().isPresent() ? null : Text.reason(failure);
        return last.failed(problem).readyIf(ready);
    }

    /** Takes the turn in which no Redis listens, and returns why none does. */
    private String whileDown(@Nullable Assignment assignment) {
        try {
            if (assignment != null) {
                reconciler.whileDown(assignment);
            }
            copies.letRedisStart();
            return requireNonNullElse(follower.fills().problem(), PodContract.NOT_RUNNING);
        } catch (IOException | RuntimeException e) {
            return Text.reason(e);
        }
    }

    public MemberReport report(@Nullable KeyspaceSample keyspace) {
        MemberSnapshot seen = latest;
        Info info = seen.info();
        Health health = redis.health();
        if ((health == Health.DOWN) != (info == null)) {
            // The loop has not yet published this, and "down" must go with the assignment that it was seen in.
            health = info == null && seen.problem() != null ? Health.DOWN : Health.BUSY;
        }
        Vitals vitals = vitals(info);
        ReportBuilder reports = new ReportBuilder(stateStore, volume);
        return MemberReportBuilder.builder()
                .health(health)
                .ready(seen.ready() && ready())
                .seesMaster(seen.seesMaster())
                .lagBytes(seen.lagBytes())
                .vote(voter.vote())
                .filling(reports.filling(follower.fills().progress(), source, info))
                .rejectedSettings(notInEffect(info))
                .vitals(vitals)
                .protocol(Protocol.CURRENT)
                .assignment(seen.applied())
                .redis(info == null ? null : reports.stateOf(info, seen.writes()))
                .problem(
                        seen.problem() != null
                                ? seen.problem()
                                : follower.fills().problem())
                .shard(reconciler.shardState())
                .keyspace(keyspace)
                .build();
    }

    private Map<String, String> notInEffect(@Nullable Info info) {
        Map<String, String> all = new TreeMap<>(upkeep.refusals());
        all.putAll(bookkeeping.failing());
        if (volume != null && info != null) {
            volume.problem(info).ifPresent(problem -> all.put("spec.storage", problem));
        }

        source.forkProblem().ifPresent(why -> all.put("take a snapshot", why));
        source.watchProblem().ifPresent(why -> all.put("watch its memory", why));
        return all;
    }

    private Duration sinceStop() {
        long now = clock.nanoTime();
        return Duration.ofNanos(now - stopOrderedAt.orElse(now));
    }

    private Vitals vitals(@Nullable Info info) {
        return VitalsBuilder.builder()
                .epoch(voter.epoch())
                .stalledSeconds(redis.stalledFor().toSeconds())
                .secondsSinceStop(sinceStop().toSeconds())
                .atMaxClients(clientLimit.reached() || redis.refuses(RedisErrorException::isAtMaxClients))
                .maxClients(clientLimit.limit())
                .engine(info == null ? "" : info.engine())
                .limitForFork(source.limitForFork())
                .idle(cadence.idle())
                .tokens(tokensInForce)
                .disk(
                        info != null && info.saveFailed()
                                ? Vitals.Disk.FAILING
                                : copies.savedToStop() ? Vitals.Disk.SAVED : null)
                .discarded(copies.discarded().orElse(null))
                .refusal(redis.refuses(RedisErrorException::isBusy) ? Vitals.Refusal.SCRIPT : refusals.current())
                .build();
    }

    /** Call it only once the last turn has ended. */
    @Override
    public void close() throws IOException {
        try (redis;
                MasterConnection master = follower.connection();
                FillAttempts fills = follower.fills()) {
            reconciler.close();
        }
    }
}
