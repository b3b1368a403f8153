package io.redisclusterplus.sync.singlemaster;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.sync.fence.WriteGate;
import io.redisclusterplus.sync.fill.FillProgress;
import io.redisclusterplus.sync.outside.Importer;
import io.redisclusterplus.sync.role.GroupToken;
import io.redisclusterplus.sync.role.LiveSettings;
import io.redisclusterplus.sync.role.MemberSnapshot;
import io.redisclusterplus.sync.role.MemberSnapshot.Writes;
import io.redisclusterplus.sync.role.MemberStateStore;
import io.redisclusterplus.sync.role.ReplicationLagTracker;
import io.redisclusterplus.sync.role.RoleContext;
import io.redisclusterplus.sync.role.RoleReconciler;
import io.redisclusterplus.text.Text;
import io.redisclusterplus.time.MonotonicClock;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.PodContract;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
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

    private final MonotonicClock clock;
    private final RedisCommands redis;
    private final MemberStateStore stateStore;
    private final LiveSettings settings;
    private final Follower follower;
    private final Importer importer;
    private final GroupToken token;
    private final WriteGate writes;
    private final ReadGate reads;
    private final ReplicationLagTracker lagTracker = new ReplicationLagTracker();
    private boolean ready;

    public SingleMasterReconciler(RoleContext context, Fills fills, Importer.Routes routes) {
        clock = context.clock();
        redis = context.redis();
        stateStore = context.stateStore();
        settings = context.settings();
        token = context.token();
        follower = new Follower(context, fills);
        importer = new Importer(clock, context.connector(), routes, redis);
        writes = new WriteGate(clock, redis, token::loginOf);
        reads = new ReadGate(clock, redis);
    }

    @Override
    public MemberSnapshot reconcile(Assignment assignment, Info before, OptionalLong operatorSeenAt)
            throws IOException {
        if (stateStore.noteProcess(before.runId())) {
            follower.reset();
            lagTracker.forget();
            reads.reset();
            writes.reset();
            ready = false;
        }
        RolePlan plan = RolePlan.of(assignment, before);
        boolean changed = follower.settleFill(assignment);
        if (before.isMaster() && plan.deposes()) {
            if (writes.hold(plan instanceof RolePlan.Follow, assignment.tuning().timeout())) {
                // Looked at again, because writes came in until the pause began.
                Info held = redis.info();
                noteNoWritesAt(operatorSeenAt);
                return MemberSnapshot.of(assignment, held)
                        .withWrites(Writes.HELD)
                        .readyIf(updateReadiness(assignment, held));
            }
            LOG.info("Stepping down");
            follower.detach();
            changed = true;
        } else if (plan instanceof RolePlan.Follow(Assignment.Master master)
                && !changed
                && follower.followsAnother(master, before)) {
            follower.detach();
            changed = true;
        }
        Map<String, String> live = new HashMap<>(assignment.tuning().settings());
        live.keySet().removeAll(WriteGate.SETTINGS);
        settings.apply(assignment.tuning().users(), live);
        Info own = changed ? redis.info() : before;
        if (!(plan instanceof RolePlan.FollowOutside)) {
            importer.close();
        }
        if (plan.deposes()) {
            writes.follow();
        }
        return switch (plan) {
            case RolePlan.Lead(Assignment.Master self) -> lead(assignment, self, own);
            case RolePlan.FollowOutside(Assignment.Upstream upstream, long term) ->
                followOutside(assignment, upstream, term, own);
            case RolePlan.Follow(Assignment.Master master) -> follow(assignment, master, own, operatorSeenAt);
            case RolePlan.AwaitElection() -> await(assignment, own, operatorSeenAt);
        };
    }

    private MemberSnapshot followOutside(Assignment assignment, Assignment.Upstream upstream, long term, Info before)
            throws IOException {
        Login login = new Login(token.secret(PodContract.IMPORT_USER), token.secret(PodContract.IMPORT_PASSWORD));
        long askedAt = clock.nanoTime();
        long theirs;
        try {
            theirs = importer.follow(
                    new Importer.Source(upstream, login, token.secret(PodContract.IMPORT_AUTHORITY)), before);
        } catch (IOException e) {
            return MemberSnapshot.of(assignment, before)
                    .readyIf(updateReadiness(assignment, before))
                    .failed(Text.reason(e));
        }
        Info own = redis.info();
        lagTracker.masterWasAt(own.replicationId(), theirs, askedAt);
        if (own.whole() && own.linkUp()) {
            stateStore.history(own.replicationId(), term, own.replicationId());
            lagTracker.applied(own.offset());
        }
        return MemberSnapshot.of(assignment, own)
                .readyIf(updateReadiness(assignment, own))
                .seeingMaster(own.whole() ? Math.max(0, theirs - own.offset()) : 0);
    }

    private MemberSnapshot lead(Assignment assignment, Assignment.Master self, Info before) throws IOException {
        Info own = before;
        // One that is chosen again while it holds its writes is still master, but starts its new term fenced all the
        // same.
        if (!own.isMaster() || !stateStore.notes().terms().containsValue(self.term())) {
            LOG.info("Becoming master in epoch {}", assignment.epoch());
            writes.promote();
            follower.forgetLogin();
            follower.retries().succeeded();
            own = redis.info();
        }
        stateStore.history(own.replicationId(), self.term(), own.replicationId());
        boolean writable = writes.lead(assignment);
        if (writable) {
            lagTracker.missedNothingAt(clock.nanoTime());
        }
        return MemberSnapshot.of(assignment, own)
                .withWrites(writable ? Writes.TAKEN : Writes.REFUSED)
                .readyIf(updateReadiness(assignment, own))
                .seeingMaster(0);
    }

    private MemberSnapshot await(Assignment assignment, Info before, OptionalLong operatorSeenAt) throws IOException {
        Info own = before;
        if (assignment.stopReplication() && own.linkUp()) {
            follower.detach();
            own = redis.info();
        }
        noteNoWritesAt(operatorSeenAt);
        return MemberSnapshot.of(assignment, own).readyIf(updateReadiness(assignment, own));
    }

    private MemberSnapshot follow(
            Assignment assignment, Assignment.Master master, Info before, OptionalLong operatorSeenAt)
            throws IOException {
        long askedAt = clock.nanoTime();
        Info theirs = follower.queryMaster(master, assignment.tuning()).orElse(null);
        if (theirs == null
                || !(master.upstream() == null ? theirs.isMaster() : theirs.whole())
                || !theirs.runId().equals(master.runId())) {
            if (theirs != null && !theirs.runId().equals(master.runId())) {
                noteNoWritesAt(OptionalLong.of(askedAt));
            } else if (assignment.masterSilent()) {
                noteNoWritesAt(operatorSeenAt);
            }
            return MemberSnapshot.of(assignment, before).readyIf(updateReadiness(assignment, before));
        }
        stateStore.history(theirs.replicationId(), master.term(), before.replicationId());
        follower.follow(assignment, master, before, theirs, reads.closed());
        lagTracker.masterWasAt(master.runId(), theirs.offset(), askedAt);
        // A Redis that is loading answers only between two pieces of the snapshot.
        Info own = follower.filling().isPresent() ? before : redis.info();
        if (own.whole() && own.linkedTo(master.address())) {
            lagTracker.applied(own.offset());
        }
        long lag = own.whole() ? Math.max(0, theirs.offset() - own.offset()) : 0;
        return MemberSnapshot.of(assignment, own)
                .readyIf(updateReadiness(assignment, own))
                .seeingMaster(lag);
    }

    /** No master took writes at that time, so a member that was within the lag limit still is. */
    private void noteNoWritesAt(OptionalLong at) {
        if (ready) {
            at.ifPresent(lagTracker::missedNothingAt);
        }
    }

    private boolean updateReadiness(Assignment assignment, Info own) throws IOException {
        ready = own.whole() && follower.filling().isEmpty() && fresh(assignment);
        reads.update(ready);
        return ready;
    }

    @Override
    public boolean fresh(Assignment assignment) {
        return lagTracker.within(assignment.tuning(), ready, clock.nanoTime());
    }

    @Override
    public void assigned(Assignment assignment) {
        follower.cancelUnwantedFill(assignment);
    }

    @Override
    public Optional<FillProgress> filling() {
        return follower.filling();
    }

    @Override
    public @Nullable String problem() {
        return follower.retries().problem();
    }

    @Override
    public void close() throws IOException {
        follower.close();
        importer.close();
    }
}
