package io.redisclusterplus.sync.replica;

import io.redisclusterplus.time.MonotonicClock;
import io.redisclusterplus.wire.Assignment;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.OptionalLong;

/**
 * How old a replica's data may be: the time since the last moment at which it is known to have missed no write. Lag in
 * bytes cannot say that, since a replica that is cut off sees no bytes at all.
 */
public final class ReplicationLagTracker {
    /** To start serving takes more than to go on, so that a member near the limit does not flap. */
    private static final Duration TO_START = Duration.ofSeconds(1);

    private static final int MAX_SIGHTINGS = 16_384;

    private final MonotonicClock clock;
    private final Deque<Sighting> sightings = new ArrayDeque<>();
    private OptionalLong freshAt = OptionalLong.empty();
    private String masterRunId = "";
    private long answerNanos;
    private boolean ready;

    private record Sighting(long at, long offset) {}

    public ReplicationLagTracker(MonotonicClock clock) {
        this.clock = clock;
    }

    /** The master has just said that it was at that offset, no earlier than {@code at}. */
    public void masterWasAt(String runId, long offset, long at) {
        answerNanos = clock.nanoTime() - at;
        if (!runId.equals(masterRunId)) {
            masterRunId = runId;
            sightings.clear();
        }
        if (sightings.size() == MAX_SIGHTINGS) {
            sightings.removeFirst();
        }
        sightings.add(new Sighting(at, offset));
    }

    /** This replica has applied the master's history up to that offset. */
    public void applied(long offset) {
        while (!sightings.isEmpty() && sightings.getFirst().offset() <= offset) {
            missedNothingAt(sightings.removeFirst().at());
        }
    }

    public void missedNothingAt(long at) {
        if (freshAt.isEmpty() || at - freshAt.getAsLong() > 0) {
            freshAt = OptionalLong.of(at);
        }
    }

    /** No master took writes at that time, so a member that was within the lag limit still is. */
    public void noWritesAt(OptionalLong at) {
        if (ready) {
            at.ifPresent(this::missedNothingAt);
        }
    }

    /** Notes whether the member serves, and returns that. */
    public boolean ready(boolean now) {
        ready = now;
        return now;
    }

    public boolean ready() {
        return ready;
    }

    void forget() {
        ready = false;
        sightings.clear();
        freshAt = OptionalLong.empty();
    }

    public boolean withinLimit(Assignment assignment) {
        Assignment.Tuning tuning = assignment.tuning();
        long limit = Duration.ofSeconds(tuning.maxLagSeconds()).toNanos();
        // What a slow master says is old when it arrives, however close behind the replica is.
        long toStart = Math.min(tuning.timeout().scale(TO_START).toNanos() + answerNanos, limit / 2);
        return freshAt.isPresent() && clock.nanoTime() - freshAt.getAsLong() <= (ready ? limit : toStart);
    }
}
