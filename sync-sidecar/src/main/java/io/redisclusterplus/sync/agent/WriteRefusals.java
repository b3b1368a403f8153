package io.redisclusterplus.sync.agent;

import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.sync.replica.MemberSnapshot;
import io.redisclusterplus.text.Text;
import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.time.MonotonicClock;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.Vitals;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds out why a Redis that answers takes no writes, without trying one. */
final class WriteRefusals {
    /** Voters renew three times a second, and need a few round trips to begin. */
    private static final Duration TIME_TO_VOTE = Duration.ofSeconds(2);

    /** At its limit Redis takes a write whenever a client's buffers shrink, which is no recovery. */
    private static final Duration REMEMBER_FULL = Duration.ofSeconds(3);

    private static final long FULL_FOR_MILLIS = 200;

    private final MonotonicClock clock;
    private final RedisCommands redis;
    private volatile boolean cannotSave;
    private volatile boolean lacksLease;
    private volatile Deadline fullUntil;
    private @Nullable Deadline votesDue;
    private long evicted = -1;

    WriteRefusals(MonotonicClock clock, RedisCommands redis) {
        this.clock = clock;
        this.redis = redis;
        fullUntil = clock.in(Duration.ZERO);
    }

    void look(Info own) throws IOException {
        cannotSave = own.saveFailed() && pingIsRefusedForTheDisk();
        // A Redis that has keys to evict is above its limit for a while too, but then it does evict.
        if (own.isMaster()
                && own.number("current_eviction_exceeded_time") >= FULL_FOR_MILLIS
                && own.number("evicted_keys") == evicted) {
            fullUntil = clock.in(REMEMBER_FULL);
        }
        evicted = own.number("evicted_keys");
    }

    /** Whether a failed save stops writes depends on three settings, and Redis refuses {@code PING} exactly then. */
    private boolean pingIsRefusedForTheDisk() throws IOException {
        return redis.pipelineWithErrors(List.of(List.of("PING"))).getFirst() instanceof Exception refusal
                && Text.reason(refusal).startsWith("MISCONF");
    }

    void afterTurn(MemberSnapshot seen, FailoverTimeout timeout) {
        boolean waits = seen.info() != null && seen.info().isMaster() && seen.writes() == MemberSnapshot.Writes.REFUSED;
        votesDue = waits ? requireNonNullElse(votesDue, clock.in(timeout.scale(TIME_TO_VOTE))) : null;
        lacksLease = votesDue != null && votesDue.passed();
    }

    /** For any thread. */
    Vitals.@Nullable Refusal current() {
        if (cannotSave) {
            return Vitals.Refusal.DISK;
        }
        if (lacksLease) {
            return Vitals.Refusal.LEASE;
        }
        return fullUntil.passed() ? null : Vitals.Refusal.MEMORY;
    }
}
