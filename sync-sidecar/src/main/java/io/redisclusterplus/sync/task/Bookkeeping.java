package io.redisclusterplus.sync.task;

import io.redisclusterplus.text.Text;
import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.time.MonotonicClock;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The steps of a loop that must not hold up one another, or the member's role. One that fails is tried again on a later
 * turn, and is reported once it has failed for a while.
 */
public final class Bookkeeping {
    private static final Logger LOG = LoggerFactory.getLogger(Bookkeeping.class);
    private static final Duration RETRY = Duration.ofMillis(500);
    /** Redis refuses some commands for a moment whenever its role changes. */
    private static final Duration REPORT_AFTER = Duration.ofSeconds(5);

    private final MonotonicClock clock;
    private final Predicate<IOException> endsTurn;
    private final Map<String, Failure> failures = new ConcurrentHashMap<>();

    /** One step, which can be repeated. */
    public interface Step {
        void run() throws IOException;
    }

    private record Failure(String reason, Deadline retryAt, Deadline reportAt) {}

    /** {@code endsTurn} tells a failure that every later step would meet too, such as a Redis that does not answer. */
    public Bookkeeping(MonotonicClock clock, Predicate<IOException> endsTurn) {
        this.clock = clock;
        this.endsTurn = endsTurn;
    }

    /** {@code task} names the step in words that can follow "could not". */
    public void attempt(String task, Step step) throws IOException {
        Failure last = failures.get(task);
        if (last != null && !last.retryAt().passed()) {
            return;
        }
        try {
            step.run();
            failures.remove(task);
        } catch (IOException | RuntimeException e) {
            if (e instanceof IOException failure && endsTurn.test(failure)) {
                throw failure;
            }
            String reason = Text.reason(e);
            if (last == null || !last.reason().equals(reason)) {
                LOG.warn("Could not {}, and will try again: {}", task, reason);
            }
            failures.put(
                    task,
                    new Failure(reason, clock.in(RETRY), last == null ? clock.in(REPORT_AFTER) : last.reportAt()));
        }
    }

    /** Why each task that keeps failing does. For any thread. */
    public Map<String, String> failing() {
        return failures.entrySet().stream()
                .filter(entry -> entry.getValue().reportAt().passed())
                .collect(Collectors.toMap(
                        Map.Entry::getKey, entry -> entry.getValue().reason()));
    }

    /** Forgets the failures of an earlier process. */
    public void reset() {
        failures.clear();
    }
}
