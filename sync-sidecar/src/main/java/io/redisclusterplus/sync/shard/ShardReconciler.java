package io.redisclusterplus.sync.shard;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.redis.ClusterNodes;
import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.redis.RedisConnector;
import io.redisclusterplus.sync.replica.Follower;
import io.redisclusterplus.sync.replica.MasterConnection;
import io.redisclusterplus.sync.replica.MemberSnapshot;
import io.redisclusterplus.sync.replica.ReplicationLagTracker;
import io.redisclusterplus.sync.replica.RoleContext;
import io.redisclusterplus.sync.replica.RoleReconciler;
import io.redisclusterplus.sync.settings.GroupToken;
import io.redisclusterplus.sync.settings.Upkeep;
import io.redisclusterplus.sync.task.Bookkeeping;
import io.redisclusterplus.sync.task.SidecarTimings;
import io.redisclusterplus.sync.volume.CopyKeeper;
import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.time.MonotonicClock;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.PodContract;
import io.redisclusterplus.wire.ShardOrder;
import io.redisclusterplus.wire.ShardState;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The role of a member of Redis Cluster. Redis elects masters itself, so this only keeps it among its peers, carries
 * out the operator's few orders, and judges whether it may serve.
 */
public final class ShardReconciler implements RoleReconciler, Follower.Way {
    private static final Logger LOG = LoggerFactory.getLogger(ShardReconciler.class);

    /** Redis gives a manual failover five seconds. */
    private static final Duration PROMOTE_AGAIN = Duration.ofSeconds(6);

    /** A replica stands once in four node timeouts. To ask sooner would only hold the master's writes. */
    private static final Duration STAND_AGAIN = Duration.ofSeconds(21);

    private final MonotonicClock clock;
    private final RedisConnector connector;
    private final RedisCommands redis;

    private final Upkeep upkeep;
    private final Bookkeeping bookkeeping;
    private final GroupToken token;
    private final ShardStartup start;
    private final CopyKeeper copies;
    private final Membership membership;
    private final SlotMigrator work;
    private final ReplicationLagTracker lagTracker;

    private final Follower follower;
    private Deadline mayPromote;
    private Deadline mayStand;

    private boolean holdingWrites;
    private OptionalLong masterSilentSince = OptionalLong.empty();
    private volatile ShardState.@Nullable Node node;

    public ShardReconciler(RoleContext context, ShardStartup start, CopyKeeper copies, ConfirmedRoutes routes) {
        this.copies = copies;
        this.clock = context.clock();
        connector = context.connector();
        redis = context.redis();

        upkeep = context.upkeep();
        bookkeeping = context.bookkeeping();
        token = context.token();
        this.start = start;
        mayPromote = clock.in(Duration.ZERO);
        mayStand = mayPromote;
        follower = context.follower();
        lagTracker = follower.lag();
        membership = new Membership(clock, connector, redis, token::login, token::replicationLogin);
        work = new SlotMigrator(clock, connector, context.threads(), redis.address(), token::replicationLogin, routes);
    }

    @Override
    public void whileDown(Assignment assignment) throws IOException {
        node = null;
        masterSilentSince = OptionalLong.empty();
        lagTracker.ready(false);
        work.order(null);
        start.whileDown(assignment, requireNonNull(assignment.shard()));
    }

    @Override
    public MemberSnapshot reconcile(Assignment assignment, Info own, OptionalLong operatorSeenAt) throws IOException {
        ShardOrder order = requireNonNull(assignment.shard());

        FailoverTimeout timeout = assignment.tuning().timeout();
        start.running(assignment, own);
        stopIfEmptyAndAlone(assignment, own);
        upkeep.keep(assignment, own, true, follower.followed());
        ClusterNodes nodes = own.loading() ? null : ClusterNodes.of(redis);
        // For a moment after it starts or changes its role, the two answers differ.
        if (nodes == null || own.isMaster() != (nodes.myself().masterId() == null)) {
            return MemberSnapshot.of(assignment, own).readyIf(lagTracker.ready(lagTracker.ready() && nodes != null));
        }
        node = nodes.describe(secondsWithoutMaster(own, nodes, timeout));
        bookkeeping.attempt("meet the other members", () -> membership.meet(nodes, order.everyone(), timeout));
        bookkeeping.attempt("forget the members that are gone", () -> membership.forgetTheGone(nodes));
        bookkeeping.attempt("take slots that have no master", () -> membership.adopt(nodes, order.adopt(), timeout));
        work.order(own.isMaster() ? order : null);
        ShardPlan plan = ShardPlan.of(order, nodes, own);
        bookkeeping.attempt("stand for master", () -> promote(plan.promotion(), nodes, timeout));
        bookkeeping.attempt("follow the shard's master", () -> rejoinShard(plan.masterToFollow()));
        holdWrites(assignment.hibernate() && own.isMaster());
        if (own.isMaster()) {
            return lead(assignment, own);
        }
        lagTracker.noWritesAt(assignment.master() == null ? operatorSeenAt : OptionalLong.empty());
        return follow(assignment, own, nodes.myself());
    }

    /** The bus takes a master for failing once it has been silent for the node timeout. */
    private long secondsWithoutMaster(Info own, ClusterNodes nodes, FailoverTimeout timeout) {
        long now = clock.nanoTime();
        long silentSince = masterSilentSince.orElse(
                now - timeout.scale(PodContract.CLUSTER_NODE_TIMEOUT).toNanos());
        masterSilentSince = ShardPlan.masterIsFailing(nodes) ? OptionalLong.of(silentSince) : OptionalLong.empty();
        long down = own.number("master_link_down_since_seconds");
        return Math.max(
                down < 0 ? own.number("uptime_in_seconds") : down,
                Duration.ofNanos(now - masterSilentSince.orElse(now)).toSeconds());
    }

    private MemberSnapshot lead(Assignment assignment, Info own) throws IOException {
        follower.leading();
        follower.logInWith(token.replicationLogin());
        lagTracker.missedNothingAt(clock.nanoTime());
        boolean ready = lagTracker.ready(redis.text("CLUSTER", "INFO").contains("cluster_state:ok"));
        MemberSnapshot.Writes writes = ready ? MemberSnapshot.Writes.TAKEN : MemberSnapshot.Writes.REFUSED;
        return MemberSnapshot.of(assignment, holdingWrites ? redis.info() : own)
                .withWrites(holdingWrites ? MemberSnapshot.Writes.HELD : writes)
                .readyIf(ready)
                .seeingMaster(0);
    }

    private void holdWrites(boolean wanted) throws IOException {
        if (wanted) {
            redis.command("CLIENT", "PAUSE", Long.toString(SidecarTimings.HOLD_TO_HIBERNATE.toMillis()), "WRITE");
        } else if (holdingWrites) {
            redis.command("CLIENT", "UNPAUSE");
        }
        holdingWrites = wanted;
    }

    private void promote(ShardPlan.Promotion promotion, ClusterNodes nodes, FailoverTimeout timeout)
            throws IOException {
        if (promotion == ShardPlan.Promotion.NONE || !mayPromote.passed()) {
            return;
        }
        if (promotion == ShardPlan.Promotion.TAKEOVER) {
            LOG.info("Taking over without an election");
            mayPromote = clock.in(PROMOTE_AGAIN);
            redis.command("CLUSTER", "FAILOVER", "TAKEOVER");
        } else if (mayStand.passed() && new FailoverQuorum(connector, token::login, timeout).wouldElect(nodes)) {
            LOG.info("Asking to be made master");
            mayPromote = clock.in(PROMOTE_AGAIN);
            mayStand = clock.in(timeout.scale(STAND_AGAIN));
            redis.command("CLUSTER", "FAILOVER");
        }
    }

    private void rejoinShard(@Nullable String masterId) throws IOException {
        if (masterId != null && mayPromote.passed()) {
            redis.command("CLUSTER", "REPLICATE", masterId);
        }
    }

    private MemberSnapshot follow(Assignment assignment, Info before, ClusterNodes.Node myself) throws IOException {
        MasterConnection.Answer answer = follower.connection()
                .ask(before.masterAddress(), assignment)
                .filter(theirs -> theirs.nodeId().equals(myself.masterId()))
                .orElse(null);
        MemberSnapshot seen = follower.follow(assignment, before.masterAddress(), before, answer, this);
        return seen.readyIf(
                lagTracker.ready(requireNonNull(seen.info()).whole() && lagTracker.withinLimit(assignment)));
    }

    @Override
    public boolean fillHasLogin() {
        return start.syncsDirectly();
    }

    /**
     * Redis keeps trying its master by itself, and nothing calls a try off. So only a fresh answer gets it the login.
     */
    @Override
    public void rejoin(Assignment assignment, Info own, MasterConnection.Answer answer, boolean continues)
            throws IOException {
        if (answer.late() || own.syncing()) {
            return;
        }
        Info theirs = answer.info();
        follower.logInWith(continues ? token.replicationLogin() : Login.NO_RECONNECT);
        Assignment.Master assigned = assignment.master();
        if (!continues
                && assigned != null
                && assigned.runId().equals(theirs.runId())
                && copies.release(own, Map.of(), theirs, OptionalLong.empty())) {
            start.refill(assignment, assigned);
        }
    }

    /**
     * A replica that has no copy and has lost its master goes back to the gate, where it is no rival to a saved copy.
     */
    private void stopIfEmptyAndAlone(Assignment assignment, Info own) throws IOException {
        boolean ordered = requireNonNull(assignment.shard()).promotion() != null;
        if (own.awaitsFirstCopy() && (assignment.master() == null || ordered)) {
            LOG.info("Stopping Redis, which has no copy and no master");
            follower.fills().close();
            ReplicaStarter.shutDown(redis);
            throw new IOException(PodContract.NOT_RUNNING);
        }
    }

    @Override
    public ShardState shardState() {
        return new ShardState(start.waiting(), node, work.state());
    }

    @Override
    public void close() {
        work.close();
    }
}
