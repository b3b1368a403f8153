package io.redisclusterplus.sync.replica;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.sync.fill.Filler;
import io.redisclusterplus.sync.fill.rdma.RdmaException;
import io.redisclusterplus.sync.fill.table.CorruptTableException;
import io.redisclusterplus.sync.fill.wave.DirectPolicy;
import io.redisclusterplus.text.Text;
import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.time.MonotonicClock;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Assignment;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Why the last attempt to follow the master failed, and when to make the next. Each costs the source a fork. */
public final class FillBackoff {
    private static final Logger LOG = LoggerFactory.getLogger(FillBackoff.class);
    private static final long LONGEST_PAUSE_SECONDS = 30;

    private final MonotonicClock clock;
    private Deadline next;
    private List<Object> circumstances = List.of();
    private int failures;
    private long spoiled;
    private volatile @Nullable String problem;

    public FillBackoff(MonotonicClock clock) {
        this.clock = clock;
        next = clock.in(Duration.ZERO);
    }

    public void failed(IOException failure, long generation) {
        long pauseSeconds = Math.min(1L << Math.min(failures++, 8), LONGEST_PAUSE_SECONDS);
        next = clock.in(Duration.ofSeconds(pauseSeconds));
        spoiled = failure instanceof CorruptTableException ? generation : 0;
        problem = (failure instanceof RdmaException ? "RDMA is unavailable: " : "") + Text.reason(failure);
        LOG.warn("Could not follow the master, and will try again in {} s: {}", pauseSeconds, problem);
    }

    public void succeeded() {
        failures = 0;
        problem = null;
    }

    /** There is no need to wait once the assignment has changed in a way that may have removed the cause. */
    public boolean due(Assignment assignment) {
        List<Object> now =
                List.of(requireNonNull(assignment.master()), assignment.tuning().transport());
        boolean changed = !now.equals(circumstances);
        circumstances = now;
        return changed || next.passed();
    }

    /**
     * The next fill. Every other one is from the master: the assigned source may be what is broken, and no operator may
     * be there to name another.
     */
    public Filler.Order nextFill(Assignment assignment) {
        Assignment.Master master = requireNonNull(assignment.master());
        Address source = failures % 2 == 1 ? master.sidecar() : requireNonNull(assignment.source());
        return new Filler.Order(
                source,
                master.address(),
                assignment.tuning().transport(),
                DirectPolicy.of(assignment.tuning().transport(), assignment.wave(), failures),
                assignment.wave(),
                spoiled,
                assignment.tuning().timeout());
    }

    @Nullable
    public String problem() {
        return problem;
    }
}
