package io.redisclusterplus.sync.shard;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.redis.ClusterNodes;
import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.redis.RedisConnector;
import io.redisclusterplus.sync.fill.FillProgress;
import io.redisclusterplus.sync.member.LiveSettings;
import io.redisclusterplus.sync.member.MemberSnapshot;
import io.redisclusterplus.sync.member.MemberStateStore;
import io.redisclusterplus.sync.member.RoleContext;
import io.redisclusterplus.sync.member.RoleReconciler;
import io.redisclusterplus.sync.replica.MasterConnection;
import io.redisclusterplus.sync.replica.ReplicationLagTracker;
import io.redisclusterplus.sync.settings.GroupToken;
import io.redisclusterplus.sync.task.Bookkeeping;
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
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The role of a member of Redis Cluster. Redis elects masters itself, so this only keeps it among its peers, carries
 * out the operator's few orders, and judges whether it may serve.
 */
public final class ShardReconciler implements RoleReconciler {
    private static final Logger LOG = LoggerFactory.getLogger(ShardReconciler.class);

    /** Redis gives a manual failover five seconds. */
    private static final Duration PROMOTE_AGAIN = Duration.ofSeconds(6);

    /** A replica stands once in four node timeouts. To ask sooner would only hold the master's writes. */
    private static final Duration STAND_AGAIN = Duration.ofSeconds(21);

    /** It is renewed on every turn, and outlasts the sidecar until Redis stops too. */
    private static final Duration HOLD_WRITES = Duration.ofSeconds(30);

    private final MonotonicClock clock;
    private final RedisConnector connector;
    private final RedisCommands redis;
    private final MemberStateStore stateStore;
    private final LiveSettings settings;
    private final Bookkeeping bookkeeping;
    private final GroupToken token;
    private final ShardStartup start;
    private final CopyKeeper copies;
    private final Membership membership;
    private final SlotMigrator work;
    private final ReplicationLagTracker lagTracker = new ReplicationLagTracker();
    private final MasterConnection master;
    private @Nullable Login masterLogin;
    private Deadline mayPromote;
    private Deadline mayStand;
    private boolean ready;
    private boolean holdingWrites;
    private volatile ShardState.@Nullable Node node;

    public ShardReconciler(RoleContext context, ShardStartup start, CopyKeeper copies, ConfirmedRoutes routes) {
        this.copies = copies;
        this.clock = context.clock();
        connector = context.connector();
        redis = context.redis();
        stateStore = context.stateStore();
        settings = context.settings();
        bookkeeping = context.bookkeeping();
        token = context.token();
        this.start = start;
        mayPromote = clock.in(Duration.ZERO);
        mayStand = mayPromote;
        master = new MasterConnection(context);
        membership = new Membership(clock, connector, redis, token::login, token::replicationLogin);
        work = new SlotMigrator(clock, connector, context.threads(), redis.address(), token::replicationLogin, routes);
    }

    @Override
    public void whileDown(Assignment assignment) throws IOException {
        node = null;
        ready = false;
        work.order(null);
        start.whileDown(assignment, requireNonNull(assignment.shard()));
    }

    @Override
    public MemberSnapshot reconcile(Assignment assignment, Info own, OptionalLong operatorSeenAt) throws IOException {
        ShardOrder order = requireNonNull(assignment.shard());
        if (stateStore.noteProcess(own.runId())) {
            lagTracker.forget();
            masterLogin = null;
            ready = false;
        }
        FailoverTimeout timeout = assignment.tuning().timeout();
        start.running(assignment, own, bookkeeping);
        Map<String, String> live = LiveSettings.of(assignment.tuning());
        live.put(
                "cluster-node-timeout",
                Long.toString(timeout.scale(PodContract.CLUSTER_NODE_TIMEOUT).toMillis()));
        keepEmptyReplicaFromLeading(assignment, own, live);
        settings.apply(assignment, own, live);
        ClusterNodes nodes = own.loading() ? null : ClusterNodes.of(redis);
        // For a moment after it starts or changes its role, the two answers differ.
        if (nodes == null || own.isMaster() != (nodes.myself().masterId() == null)) {
            ready &= nodes != null;
            return MemberSnapshot.of(assignment, own).readyIf(ready);
        }
        long down = own.number("master_link_down_since_seconds");
        node = nodes.describe(down < 0 ? own.number("uptime_in_seconds") : down);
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
        if (ready && assignment.master() == null) {
            operatorSeenAt.ifPresent(lagTracker::missedNothingAt);
        }
        return follow(assignment, own, nodes.myself());
    }

    private MemberSnapshot lead(Assignment assignment, Info own) throws IOException {
        logInWith(token.replicationLogin());
        lagTracker.missedNothingAt(clock.nanoTime());
        ready = redis.text("CLUSTER", "INFO").contains("cluster_state:ok");
        MemberSnapshot.Writes writes = ready ? MemberSnapshot.Writes.TAKEN : MemberSnapshot.Writes.REFUSED;
        return MemberSnapshot.of(assignment, holdingWrites ? redis.info() : own)
                .withWrites(holdingWrites ? MemberSnapshot.Writes.HELD : writes)
                .readyIf(ready)
                .seeingMaster(0);
    }

    private void holdWrites(boolean wanted) throws IOException {
        if (wanted) {
            redis.command("CLIENT", "PAUSE", Long.toString(HOLD_WRITES.toMillis()), "WRITE");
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

    /**
     * Redis keeps trying its master's address, and would take a full copy from whatever answers. So it has a login only
     * while its master is there and can continue by partial resync.
     */
    private MemberSnapshot follow(Assignment assignment, Info before, ClusterNodes.Node myself) throws IOException {
        Optional<MasterConnection.Answer> theirs = master.ask(before.masterAddress(), assignment)
                .filter(answer -> answer.nodeId().equals(myself.masterId()));
        if (start.syncsDirectly()) {
            masterLogin = null;
        } else if (theirs.isEmpty() || before.linkUp()) {
            logInWith(Login.NO_RECONNECT);
        } else if (!theirs.get().late() && !before.syncing()) {
            resync(assignment, before, theirs.get().info());
        }
        theirs.ifPresent(answer -> lagTracker.masterWasAt(
                answer.info().runId(), answer.info().offset(), answer.askedAt(), clock.nanoTime()));
        boolean caughtUp = before.linkUp()
                && theirs.filter(answer -> before.offset() >= answer.info().offset())
                        .isPresent();
        Info own = caughtUp ? before : redis.info();
        if (own.whole() && own.linkUp()) {
            lagTracker.applied(own.offset());
        }
        ready = own.whole() && fresh(assignment);
        MemberSnapshot seen = MemberSnapshot.of(assignment, own).readyIf(ready);
        return theirs.map(answer -> seen.seeingMaster(Math.max(0, answer.info().offset() - own.offset())))
                .orElse(seen);
    }

    private void resync(Assignment assignment, Info own, Info theirs) throws IOException {
        boolean continues = theirs.canContinue(own.replicationId(), own.offset());
        logInWith(continues ? token.replicationLogin() : Login.NO_RECONNECT);
        Assignment.Master assigned = assignment.master();
        if (!continues
                && assigned != null
                && assigned.runId().equals(theirs.runId())
                && copies.release(own, Map.of(), theirs, OptionalLong.empty())) {
            start.refill(assignment, assigned);
        }
    }

    /**
     * Redis would elect a replica that has not got its first copy yet. So that stands for nothing, and goes back to the
     * gate if its master is lost, where it is no rival to a saved copy.
     */
    private void keepEmptyReplicaFromLeading(Assignment assignment, Info own, Map<String, String> settings)
            throws IOException {
        boolean empty = !own.whole() && !own.hasKeys() && !own.loading();
        if (empty) {
            settings.put("cluster-replica-no-failover", "yes");
        }
        boolean ordered = requireNonNull(assignment.shard()).promotion() != null;
        if (empty && (assignment.master() == null || ordered)) {
            LOG.info("Stopping Redis, which has no copy and no master");
            start.close();
            ReplicaStarter.shutDown(redis);
            throw new IOException(PodContract.NOT_RUNNING);
        }
    }

    private void logInWith(Login login) throws IOException {
        if (!login.equals(masterLogin)) {
            redis.setMasterLogin(login);
            masterLogin = login;
        }
    }

    @Override
    public void assigned(Assignment assignment) {
        // Its loop never waits for a Redis that is being filled, so it sees the assignment soon enough.
    }

    @Override
    public boolean fresh(Assignment assignment) {
        return lagTracker.within(assignment.tuning(), ready, clock.nanoTime());
    }

    @Override
    public Optional<FillProgress> filling() {
        return start.filling();
    }

    @Override
    public @Nullable String problem() {
        return start.problem();
    }

    @Override
    public ShardState shardState() {
        return new ShardState(start.waiting(), node, work.state());
    }

    @Override
    public void close() {
        start.close();
        work.close();
        master.close();
    }
}
