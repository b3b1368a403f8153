package io.redisclusterplus.sync.singlemaster;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.Login;
import io.redisclusterplus.sync.fence.StrandedClients;
import io.redisclusterplus.sync.fence.WriteGate;
import io.redisclusterplus.sync.replica.FillAttempts;
import io.redisclusterplus.sync.replica.Follower;
import io.redisclusterplus.sync.replica.MasterConnection;
import io.redisclusterplus.sync.replica.MemberSnapshot;
import io.redisclusterplus.sync.replica.MemberSnapshot.Writes;
import io.redisclusterplus.sync.replica.MemberStateStore;
import io.redisclusterplus.sync.replica.RedisHealthTracker;
import io.redisclusterplus.sync.replica.ReplicationLagTracker;
import io.redisclusterplus.sync.replica.RoleContext;
import io.redisclusterplus.sync.replica.RoleReconciler;
import io.redisclusterplus.sync.replica.RunningScript;
import io.redisclusterplus.sync.settings.GroupToken;
import io.redisclusterplus.sync.settings.Upkeep;
import io.redisclusterplus.sync.task.Bookkeeping;
import io.redisclusterplus.sync.volume.CopyKeeper;
import io.redisclusterplus.time.MonotonicClock;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.PodContract;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Makes one Redis what its assignment says, and judges whether it may serve.
 *
 * <p>Redis boots as the replica of nobody, so it refuses writes and snapshots. It becomes master only if the assignment
 * names its {@code run_id}; any other process is made a replica before anything else is done. It is ready when it holds
 * a whole copy that is within the lag limit.
 */
public final class SingleMasterReconciler implements RoleReconciler {
    private static final Logger LOG = LoggerFactory.getLogger(SingleMasterReconciler.class);

    /** An election that has taken this long is waiting for this copy. */
    private static final Duration ELECTION_WAITS = Duration.ofSeconds(3);

    private final MonotonicClock clock;
    private final RedisHealthTracker redis;
    private final MemberStateStore stateStore;
    private final Upkeep upkeep;
    private final FillAttempts fills;

    private final Rejoiner rejoiner;
    private final Follower follower;
    private final Importer importer;
    private final CopyKeeper copies;
    private final GroupToken token;
    private final WriteGate writes;
    private final ReadGate reads;
    private final StrandedClients stranded;
    private final Bookkeeping bookkeeping;
    private final ReplicationLagTracker lagTracker;

    public SingleMasterReconciler(
            RoleContext context, FillAttempts.Work work, Importer.Routes routes, CopyKeeper copies) {
        clock = context.clock();
        redis = context.redis();
        stateStore = context.stateStore();
        upkeep = context.upkeep();
        token = context.token();
        follower = context.follower();
        fills = follower.fills();
        lagTracker = follower.lag();
        this.copies = copies;
        importer = new Importer(clock, context.connector(), routes, redis);
        writes = new WriteGate(clock, redis, token, stateStore);
        stranded = new StrandedClients(clock, redis);
        bookkeeping = context.bookkeeping();
        reads = new ReadGate(clock, redis, upkeep.settings());
        rejoiner = new Rejoiner(context, work, copies, reads);
    }

    @Override
    public void reset() {
        fills.close();
        reads.reset();
        writes.reset();
        stranded.reset();
    }

    @Override
    public MemberSnapshot reconcile(Assignment assignment, Info before, OptionalLong operatorSeenAt)
            throws IOException {

        RolePlan plan = RolePlan.of(assignment, before);
        boolean changed = rejoiner.settleFill(assignment);
        if (before.isMaster() && plan.deposes()) {
            stranded.leading();
            if (writes.handOver(
                    plan instanceof RolePlan.Follow,
                    operatorSeenAt,
                    assignment.tuning().timeout())) {
                // Looked at again, because writes came in until the pause began.
                Info held = redis.info();
                lagTracker.noWritesAt(operatorSeenAt);
                return MemberSnapshot.of(assignment, held)
                        .withWrites(Writes.HELD)
                        .readyIf(updateReadiness(assignment, held));
            }
            LOG.info("Stepping down");
            rejoiner.detach();
            changed = true;
        } else if (plan instanceof RolePlan.Follow(Assignment.Master master)
                && !changed
                && rejoiner.followsAnother(master, before)) {
            rejoiner.detach();
            changed = true;
        }
        Info own = changed ? redis.info() : before;
        upkeep.keep(
                assignment,
                own,
                reads.isOpen(),
                follower.followed() || (plan instanceof RolePlan.FollowOutside && own.linkUp()));
        if (!(plan instanceof RolePlan.FollowOutside)) {
            importer.close();
        }
        if (plan.deposes()) {
            if (plan instanceof RolePlan.AwaitElection) {
                stranded.stillInService();
            }
            // First, so that a client which the gate closes and which comes straight back is noticed.
            closeStrandedClients(own);
            writes.follow();
        }
        return switch (plan) {
            case RolePlan.Lead(Assignment.Master self) -> lead(assignment, self, own, operatorSeenAt);
            case RolePlan.FollowOutside(Assignment.Upstream upstream, long term) ->
                followOutside(assignment, upstream, term, own);
            case RolePlan.Follow(Assignment.Master master) -> follow(assignment, master, own, operatorSeenAt);
            case RolePlan.AwaitElection() -> await(assignment, own, operatorSeenAt);
        };
    }

    @Override
    public void whileDown(Assignment assignment) throws IOException {
        if (assignment.setAside()) {
            copies.setDamagedFilesAside(false);
        }
    }

    @Override
    public void whileUnassigned(Info own) throws IOException {
        if (!own.isMaster()) {
            closeStrandedClients(own);
        }
    }

    private void closeStrandedClients(Info own) throws IOException {
        if (stateStore.wasMaster()) {
            bookkeeping.attempt("close the clients that take it for the master", () -> stranded.close(own));
        }
    }

    /** A script may never end. Until it does, clients cannot be closed, and this copy cannot be elected. */
    @Override
    public void whileInScript(Assignment assignment, Info last, Duration sinceStop) throws IOException {
        RolePlan plan = RolePlan.of(assignment, last);
        // An election may be waiting for it to step down, if no voter can say that it is fenced.
        boolean overdue =
                redis.stalledFor().compareTo(assignment.tuning().timeout().scale(PodContract.LONGEST_SCRIPT)) > 0;
        if (last.isMaster() && (plan instanceof RolePlan.Follow || (plan.deposes() && overdue))) {
            RunningScript.endAtAnyCost(redis);
        } else if (sinceStop.compareTo(assignment.tuning().timeout().scale(ELECTION_WAITS)) > 0) {
            RunningScript.endUnlessItWrote(redis);
        }
    }

    private MemberSnapshot followOutside(Assignment assignment, Assignment.Upstream upstream, long term, Info before)
            throws IOException {
        fills.succeeded();
        Login login = new Login(token.secret(PodContract.IMPORT_USER), token.secret(PodContract.IMPORT_PASSWORD));
        long askedAt = clock.nanoTime();
        Importer.Outcome outcome = importer.follow(
                new Importer.Source(upstream, login, token.secret(PodContract.IMPORT_AUTHORITY)),
                before,
                position(before));
        Info own = redis.info();
        MemberSnapshot seen = MemberSnapshot.of(assignment, own);
        if (outcome instanceof Importer.Outcome.Following following) {
            lagTracker.masterWasAt(own.replicationId(), following.offset(), askedAt);
            if (own.whole() && own.linkUp()) {
                stateStore.history(own.replicationId(), term, own.replicationId());
                lagTracker.applied(own.offset());
            }
            seen = seen.seeingMaster(Math.max(0, following.offset() - own.offset()));
        } else if (outcome instanceof Importer.Outcome.Parted) {
            lagTracker.missedNothingAt(askedAt);
        }
        return seen.readyIf(updateReadiness(assignment, own)).withProblem(outcome.problem());
    }

    private Importer.Position position(Info own) {
        return Optional.ofNullable(copies.volume())
                .flatMap(volume ->
                        volume.restored(own).map(copy -> new Importer.Position(volume.idsOf(copy, own), copy.offset())))
                .orElseGet(() -> new Importer.Position(Set.of(own.replicationId()), own.offset()));
    }

    private MemberSnapshot lead(Assignment assignment, Assignment.Master self, Info before, OptionalLong operatorSeenAt)
            throws IOException {
        Info own = before;
        // One that is chosen again is still master, but starts its new term fenced all the same.
        if (!own.isMaster() || !stateStore.notes().terms().containsValue(self.term())) {
            LOG.info("Becoming master in epoch {}", assignment.epoch());
            writes.promote(assignment);
            // Clients can read the login, and an import leaves that of the outside Redis.
            follower.withdrawLogin();
            fills.succeeded();
            own = redis.info();
        }
        stateStore.history(own.replicationId(), self.term(), own.replicationId());
        stateStore.becomingMaster();
        follower.leading();
        WriteGate.State gate = writes.lead(assignment, operatorSeenAt);
        if (gate == WriteGate.State.REFUSING) {
            stranded.stillInService();
            closeStrandedClients(own);
        } else {
            stranded.leading();
            lagTracker.missedNothingAt(clock.nanoTime());
        }
        return MemberSnapshot.of(assignment, own)
                .withWrites(gate == WriteGate.State.OPEN ? Writes.TAKEN : Writes.REFUSED)
                .readyIf(updateReadiness(assignment, own))
                .seeingMaster(0);
    }

    private MemberSnapshot await(Assignment assignment, Info before, OptionalLong operatorSeenAt) throws IOException {
        Info own = before;
        if (assignment.stopReplication() && own.linkUp()) {
            rejoiner.detach();
            own = redis.info();
        }
        lagTracker.noWritesAt(operatorSeenAt);
        return MemberSnapshot.of(assignment, own).readyIf(updateReadiness(assignment, own));
    }

    private MemberSnapshot follow(
            Assignment assignment, Assignment.Master master, Info before, OptionalLong operatorSeenAt)
            throws IOException {
        MasterConnection.Answer answer =
                follower.connection().ask(master.address(), assignment).orElse(null);
        boolean leads = answer != null && leads(answer.info(), master);
        if (answer != null && leads) {
            stateStore.history(answer.info().replicationId(), master.term(), before.replicationId());
        } else if (answer != null && !answer.info().runId().equals(master.runId())) {
            lagTracker.noWritesAt(OptionalLong.of(answer.askedAt()));
        } else {
            lagTracker.noWritesAt(follower.connection().busyAt());
            lagTracker.noWritesAt(assignment.masterSilent() ? operatorSeenAt : OptionalLong.empty());
        }
        MemberSnapshot seen = follower.follow(assignment, master.address(), before, leads ? answer : null, rejoiner);
        return seen.readyIf(updateReadiness(assignment, requireNonNull(seen.info())));
    }

    private static boolean leads(Info theirs, Assignment.Master assigned) {
        return theirs.runId().equals(assigned.runId())
                && (assigned.upstream() == null ? theirs.isMaster() : theirs.whole());
    }

    private boolean updateReadiness(Assignment assignment, Info own) throws IOException {
        boolean ready =
                lagTracker.ready(own.whole() && fills.progress().isEmpty() && lagTracker.withinLimit(assignment));
        reads.update(ready);
        return ready;
    }

    @Override
    public void assigned(Assignment assignment) {
        fills.cancelIfUnwanted(assignment);
    }

    @Override
    public void close() throws IOException {

        importer.close();
    }
}
