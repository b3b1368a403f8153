package io.redisclusterplus.sync.shard;

import io.redisclusterplus.redis.ClusterNodes;
import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.redis.RedisConnector;
import io.redisclusterplus.redis.SlotHold;
import io.redisclusterplus.sync.task.Threads;
import io.redisclusterplus.text.Text;
import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.time.MonotonicClock;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.ShardOrder;
import io.redisclusterplus.wire.ShardState;
import io.redisclusterplus.wire.Slots;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Weighs and moves a master's slots, on a thread of its own. Every step can be repeated, so any of them may be cut off.
 */
public final class SlotMigrator implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(SlotMigrator.class);
    private static final Duration TIMEOUT = Duration.ofMinutes(2);
    private static final Duration RETRY = Duration.ofSeconds(1);

    private static final Duration LOOK_EVERY = Duration.ofMillis(20);

    private final MonotonicClock clock;
    private final RedisConnector connector;
    private final Threads threads;
    private final Address address;
    private final Supplier<Login> login;
    private final ConfirmedRoutes routes;
    private Threads.@Nullable Running worker;
    private volatile @Nullable ShardOrder order;
    private volatile boolean busy;
    private ShardOrder.@Nullable Move functionsCopiedFor;
    private volatile ShardState.@Nullable Survey survey;
    private volatile @Nullable String problem;
    private volatile @Nullable String largeKey;

    public SlotMigrator(
            MonotonicClock clock,
            RedisConnector connector,
            Threads threads,
            Address address,
            Supplier<Login> login,
            ConfirmedRoutes routes) {
        this.routes = routes;
        this.clock = clock;
        this.connector = connector;
        this.threads = threads;
        this.address = address;
        this.login = login;
    }

    /** Gives the worker its order, which is null on a replica. A batch that is under way is finished first. */
    public synchronized void order(@Nullable ShardOrder next) {
        order = next != null && (next.move() != null || next.survey() != 0) ? next : null;
        if (order == null) {
            survey = null;
            problem = null;
        } else if (worker == null) {
            worker = threads.start("slots", this::run);
        }
    }

    public synchronized ShardState.Work state() {
        return new ShardState.Work(busy, survey, problem, largeKey);
    }

    private void run() {
        try {
            for (ShardOrder current = next(); current != null; current = next()) {
                try (RedisCommands redis = connector.commands(address, login, TIMEOUT)) {
                    boolean more = step(redis, current);
                    problem = null;
                    rest(more ? Duration.ZERO : RETRY, current);
                } catch (IOException | RuntimeException e) {
                    // This throws if the failure was the order to stop.
                    clock.sleep(Duration.ZERO);
                    if (!Text.reason(e).equals(problem)) {
                        LOG.warn("Slots do not move: {}", Text.reason(e));
                    }
                    problem = Text.reason(e);
                    rest(RETRY, current);
                }
            }
        } catch (InterruptedIOException e) {
            LOG.debug("Stopped");
        }
    }

    /** With no order, the worker ends. */
    private synchronized @Nullable ShardOrder next() {
        busy = order != null;
        worker = busy ? worker : null;
        return order;
    }

    private void rest(Duration time, ShardOrder done) throws InterruptedIOException {
        busy = false;
        Deadline until = clock.in(time);
        while (!until.passed() && done.equals(order)) {
            clock.sleep(LOOK_EVERY);
        }
    }

    private boolean step(RedisCommands source, ShardOrder current) throws IOException {
        ShardState.Survey last = survey;
        if (current.survey() != 0 && (last == null || last.id() != current.survey())) {
            survey = SlotWeights.survey(current.survey(), source);
        }
        ShardOrder.Move move = current.move();
        if (move == null) {
            functionsCopiedFor = null;
            return false;
        }
        survey = null;
        try (RedisCommands target = connector.commands(move.target(), login, TIMEOUT)) {
            ClusterNodes.Node from = ClusterNodes.of(source).myself();
            ClusterNodes targetsView = ClusterNodes.of(target);
            ClusterNodes.Node to = targetsView.myself();
            if (from.masterId() != null || to.masterId() != null || !to.id().equals(move.targetId())) {
                return false;
            }
            // A target can take slots and crash before its replica has heard of it. Its successor has only their keys.
            Slots forgotten = targetsView
                    .node(from.id())
                    .map(ClusterNodes.Node::slots)
                    .orElse(Slots.NONE)
                    .minus(from.slots());
            Slots begun = from.open().plus(to.open()).plus(forgotten);
            // A backup needs a moment at which no slot is on its way.
            Slots left = move.slots()
                    .within(SlotHold.isAsked(source) ? begun : from.slots().plus(begun));
            if (left.isEmpty()) {
                return false;
            }
            if (!move.equals(functionsCopiedFor)) {
                Functions.copy(source, target, to);
                functionsCopiedFor = move;
            }
            Optional<AtomicMove> atomic =
                    left.within(begun).isEmpty() ? AtomicMove.between(clock, source, target) : Optional.empty();
            if (atomic.isPresent()) {
                atomic.get().move(left, from.id(), to.id());
            } else {
                moveKeys(source, from, target, to, left, begun);
            }
            return true;
        }
    }

    private void moveKeys(
            RedisCommands source,
            ClusterNodes.Node from,
            RedisCommands target,
            ClusterNodes.Node to,
            Slots left,
            Slots begun)
            throws IOException {
        boolean replicated = target.info("replication").number("connected_slaves") > 0;
        try (ConfirmedRoutes.Route route =
                replicated ? routes.open(target.address(), login.get().tls()) : null) {
            KeySender sender = new KeySender(
                    clock,
                    source,
                    route == null ? target.address() : route.entrance(),
                    login.get(),
                    replicated,
                    key -> largeKey = key);
            new KeyMove(source, from, target, to, sender).move(left, begun);
        }
    }

    @Override
    public synchronized void close() {
        order = null;
        if (worker != null) {
            worker.interrupt();
        }
    }
}
