package io.redisclusterplus.sync.replica;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.sync.fill.FillProgress;
import io.redisclusterplus.sync.fill.Filler;
import io.redisclusterplus.sync.fill.rdma.Rdma;
import io.redisclusterplus.sync.fill.rdma.RdmaException;
import io.redisclusterplus.sync.fill.table.CorruptTableException;
import io.redisclusterplus.sync.fill.wave.DirectPolicy;
import io.redisclusterplus.sync.task.Threads;
import io.redisclusterplus.text.Text;
import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.time.MonotonicClock;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Assignment;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A member's attempts to get a copy: the one under way on its own thread, why the last one failed, and when to make the
 * next. Each costs the source a fork.
 */
public final class FillAttempts implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(FillAttempts.class);
    private static final long LONGEST_PAUSE_SECONDS = 30;

    private final MonotonicClock clock;
    private final Threads threads;
    private final MemberStateStore stateStore;
    private volatile @Nullable Attempt current;

    /** The last one that succeeded. Other joiners may still be reading its window. */
    private @Nullable Attempt relaying;

    private Deadline next;
    private List<Object> circumstances = List.of();
    private int failures;
    private long spoiled;
    private volatile @Nullable String problem;

    /** The work of one fill, such as {@link Filler#fill}. An interrupt stops it. */
    public interface Work {
        void fill(Filler.Order order, FillProgress progress) throws IOException;
    }

    private final class Attempt {
        final Assignment.Master master;
        final Filler.Order order;
        final FillProgress progress = new FillProgress();
        final Threads.Running thread;
        volatile boolean cancelled;
        volatile @Nullable IOException failure;

        Attempt(Filler.Order order, Assignment.Master master, Work work) {
            this.master = master;
            this.order = order;
            thread = threads.start("fill", () -> run(work));
        }

        private void run(Work work) {
            try {
                work.fill(order, progress);
            } catch (IOException | RuntimeException e) {
                failure = cancelled ? null : e instanceof IOException cause ? cause : new IOException(e);
            }
        }

        boolean serves(Assignment assignment) {
            return !cancelled
                    && master.equals(assignment.master())
                    && order.policy() == assignment.tuning().transport();
        }

        void cancel() {
            cancelled = true;
            thread.interrupt();
        }

        void stop() {
            cancel();
            thread.join();
        }
    }

    FillAttempts(MonotonicClock clock, Threads threads, MemberStateStore stateStore) {
        this.clock = clock;
        this.threads = threads;
        this.stateStore = stateStore;
        next = clock.in(Duration.ZERO);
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
    public Filler.Order nextOrder(Assignment assignment) {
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

    public void start(Filler.Order order, Assignment.Master master, Work work) {
        stopRelaying();
        LOG.info("Filling from {}", order.source());
        current = new Attempt(order, master, work);
    }

    /** Of the attempt that has not been {@link #end}ed. For any thread. */
    public Optional<FillProgress> progress() {
        return Optional.ofNullable(current).map(attempt -> attempt.progress);
    }

    public boolean isAt(FillProgress.Stage stage) {
        return progress().filter(progress -> progress.stage() == stage).isPresent();
    }

    public boolean hasFailed() {
        Attempt attempt = current;
        return attempt != null && attempt.failure != null;
    }

    /** Whether there is an attempt, and it is no longer what the assignment asks for. */
    public boolean isUnwanted(Assignment assignment) {
        Attempt attempt = current;
        return attempt != null && !attempt.serves(assignment);
    }

    /** For any thread. A Redis that waits for the rest of a snapshot answers nothing, so the loop may be stuck. */
    public void cancelIfUnwanted(Assignment assignment) {
        Attempt attempt = current;
        if (attempt != null && !attempt.serves(assignment)) {
            attempt.cancel();
        }
    }

    /**
     * Ends the attempt, if there is one, and takes note of what came of it. One that has succeeded goes on relaying.
     */
    public void end() {
        Attempt attempt = current;
        if (attempt == null) {
            return;
        }
        FillProgress progress = attempt.progress;
        if (progress.stage() == FillProgress.Stage.HANDED_OVER) {
            LOG.info("Filled: {}{}", Text.size(progress.loadedBytes()), progress.describeTransport());
            relaying = attempt;
        } else {
            attempt.stop();
            Optional.ofNullable(attempt.failure).ifPresent(this::failed);
        }
        if (progress.stage().compareTo(FillProgress.Stage.CATCHING_UP) >= 0) {
            stateStore.filled(MemberStateStore.Filled.by(progress));
        }
        current = null;
    }

    /** Puts the next attempt off. A partial resync that fails counts too. */
    public void failed(IOException failure) {
        long pauseSeconds = Math.min(1L << Math.min(failures++, 8), LONGEST_PAUSE_SECONDS);
        next = clock.in(Duration.ofSeconds(pauseSeconds));
        spoiled = failure instanceof CorruptTableException
                ? progress().map(FillProgress::generation).orElse(0L)
                : 0;
        problem = failure instanceof RdmaException ? Rdma.unavailable(Text.reason(failure)) : Text.reason(failure);
        LOG.warn("Could not follow the master, and will try again in {} s: {}", pauseSeconds, problem);
    }

    public void succeeded() {
        failures = 0;
        problem = null;
    }

    /** Why the last attempt to follow the master failed. For any thread. */
    public @Nullable String problem() {
        return problem;
    }

    private void stopRelaying() {
        if (relaying != null) {
            relaying.stop();
            relaying = null;
        }
    }

    /** Stops every thread. Another attempt may follow. */
    @Override
    public void close() {
        end();
        stopRelaying();
    }
}
