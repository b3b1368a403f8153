package io.redisclusterplus.sync.replica;

import io.redisclusterplus.sync.fill.FillProgress;
import io.redisclusterplus.sync.fill.Filler;
import io.redisclusterplus.sync.task.Threads;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.TransportPolicy;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One attempt to fill, on a thread of its own. */
public final class FillTask {
    private static final Logger LOG = LoggerFactory.getLogger(FillTask.class);

    private final Assignment.Master master;
    private final TransportPolicy policy;
    private final FillProgress progress = new FillProgress();
    private final Threads.Running thread;
    private volatile @Nullable IOException failure;

    /** The work of one fill. */
    public interface Attempt {
        void make(FillProgress progress) throws IOException;
    }

    public FillTask(Threads threads, Filler.Order order, Attempt attempt, Assignment.Master master) {
        LOG.info("Filling from {}", order.source());
        this.master = master;
        policy = order.policy();
        thread = threads.start("fill", () -> run(attempt));
    }

    private void run(Attempt attempt) {
        try {
            attempt.make(progress);
        } catch (IOException e) {
            failure = e;
        } catch (RuntimeException e) {
            failure = new IOException(e);
        }
    }

    /** Whether it is still what the assignment asks for. */
    public boolean serves(Assignment assignment) {
        return master.equals(assignment.master())
                && policy == assignment.tuning().transport();
    }

    public FillProgress progress() {
        return progress;
    }

    @Nullable
    public IOException failure() {
        return failure;
    }

    public void cancel() {
        thread.interrupt();
    }

    public void stop() {
        cancel();
        thread.join();
    }
}
