package io.redisclusterplus.sync.agent;

import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.sync.replica.MemberSnapshot;
import io.redisclusterplus.sync.task.SidecarTimings;
import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.time.MonotonicClock;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.ShardOrder;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How often a member's loop turns. A member is idle when it is as it should be and nothing has been written for a
 * while. It then turns once a second, and relies on being woken by an assignment or by the end of its Redis.
 */
final class Cadence {

    /** Writes wait while a new epoch is carried out, so the loop turns faster for a while. */
    private static final Duration FAST_TICK = Duration.ofMillis(10);

    private static final Duration FAST_FOR = Duration.ofMillis(1500);

    private static final Duration IDLE_AFTER = Duration.ofSeconds(5);
    private static final String CHANGES = "rdb_changes_since_last_save";
    private static final List<String> COUNTS = List.of(
            CHANGES, "evicted_keys", "expired_keys", "total_error_replies", "rejected_connections", "sync_full");

    private final MonotonicClock clock;
    private volatile Deadline fastUntil;
    private volatile Deadline idleFrom;
    private volatile boolean idle;
    private Deadline nextTurn;
    private Info last = new Info(Map.of());

    Cadence(MonotonicClock clock) {
        this.clock = clock;
        fastUntil = clock.in(FAST_FOR);
        idleFrom = clock.in(IDLE_AFTER);
        nextTurn = clock.in(Duration.ZERO);
    }

    /** For any thread. */
    void hurry() {
        fastUntil = clock.in(FAST_FOR);
    }

    /** Makes the member busy again, since something has happened. For any thread. */
    void endIdling() {
        idleFrom = clock.in(IDLE_AFTER);
        idle = false;
    }

    /** For any thread. */
    boolean idle() {
        return idle;
    }

    /**
     * The pause after a turn.
     *
     * @param atWork the member has something under way, or to put right
     */
    Duration after(MemberSnapshot seen, boolean filling, boolean atWork) {
        Info info = requireNonNullElse(seen.info(), last);
        boolean settled = seen.writable() || (seen.seesMaster() && seen.info() != null && info.linkUp());
        if (!settled || atWork || filling || !isQuiet(seen, info)) {
            endIdling();
        }
        last = info;
        idle = idleFrom.passed();
        nextTurn = clock.in(SidecarTimings.IDLE_TURN);
        if (idle) {
            return SidecarTimings.IDLE_TURN;
        }
        return settled || fastUntil.passed() || filling ? SidecarTimings.TURN : FAST_TICK;
    }

    /** Whether an idle member can leave a turn out, going by a look at {@code INFO persistence} alone. */
    boolean maySkipTurn(RedisCommands redis) {
        if (!idle || nextTurn.passed()) {
            return false;
        }
        try {
            Info now = redis.info("persistence");
            return !now.forking() && now.text(CHANGES).equals(last.text(CHANGES));
        } catch (IOException e) {
            return false;
        }
    }

    private boolean isQuiet(MemberSnapshot seen, Info info) {
        return seen.ready()
                && seen.problem() == null
                && !hasOrders(seen.applied())
                && !info.forking()
                && COUNTS.stream().allMatch(name -> info.text(name).equals(last.text(name)));
    }

    private static boolean hasOrders(@Nullable Assignment assignment) {
        ShardOrder order = assignment == null ? null : assignment.shard();
        return assignment == null
                || assignment.masterSilent()
                || assignment.makeRoom()
                || assignment.hibernate()
                || assignment.terminating()
                || (order != null && (order.move() != null || order.promotion() != null));
    }
}
