package io.redisclusterplus.sync.member;

import io.redisclusterplus.sync.fill.FillProgress;
import io.redisclusterplus.time.Waits;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.TransportPolicy;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** One attempt to fill, on a thread of its own. */
final class FillTask {
    private final Assignment.Master master;
    private final TransportPolicy policy;
    private final FillProgress progress = new FillProgress();
    private final Thread thread;
    private volatile @Nullable IOException failure;

    /** The work of one fill. */
    interface Attempt {
        void make(FillProgress progress) throws IOException;
    }

    FillTask(Attempt attempt, TransportPolicy policy, Assignment.Master master) {
        this.master = master;
        this.policy = policy;
        thread = Thread.ofPlatform().name("fill").daemon().start(() -> run(attempt));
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
    boolean serves(Assignment assignment) {
        return master.equals(assignment.master())
                && policy == assignment.tuning().transport();
    }

    FillProgress progress() {
        return progress;
    }

    @Nullable
    IOException failure() {
        return failure;
    }

    void cancel() {
        thread.interrupt();
    }

    void stop() {
        cancel();
        Waits.join(thread);
    }
}
