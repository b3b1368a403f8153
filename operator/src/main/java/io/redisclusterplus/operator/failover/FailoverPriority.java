package io.redisclusterplus.operator.failover;

import static java.util.Objects.requireNonNullElse;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Lets failovers go first when many run at once, as after the loss of a node. Each needs three writes to the API server
 * before clients can write again, and would otherwise queue behind the status and the Events of all the others.
 */
public final class FailoverPriority {
    private static final int MANY = 5;

    /** Status is never held back for longer, and a failover that is older waits for something else. */
    private static final Duration AT_MOST = Duration.ofSeconds(10);

    private static final Duration LOOK_EVERY = Duration.ofMillis(250);

    private final InstantSource clock;
    private final Map<String, Instant> running = new HashMap<>();
    private @Nullable Instant heldSince;

    public FailoverPriority(InstantSource clock) {
        this.clock = clock;
    }

    synchronized void begin(String group) {
        running.putIfAbsent(group, clock.instant());
    }

    synchronized void end(String group) {
        running.remove(group);
    }

    /** Whether writes that no client waits for should be put off. */
    public synchronized boolean holdsOthersBack() {
        Instant now = clock.instant();
        running.values().removeIf(began -> began.plus(AT_MOST).isBefore(now));
        if (running.size() < MANY) {
            heldSince = null;
            return false;
        }
        heldSince = requireNonNullElse(heldSince, now);
        return now.isBefore(heldSince.plus(AT_MOST));
    }

    void awaitTurn() {
        while (holdsOthersBack()) {
            LockSupport.parkNanos(LOOK_EVERY.toNanos());
        }
    }
}
