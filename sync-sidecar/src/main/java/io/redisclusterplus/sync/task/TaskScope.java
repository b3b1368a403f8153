package io.redisclusterplus.sync.task;

import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.time.Waits;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Threads that help the thread which made this scope, and end with it. The first of them to fail interrupts the owner,
 * who finds the cause with {@link #causeOf}.
 */
public final class TaskScope implements AutoCloseable {
    private final Thread owner = Thread.currentThread();
    private final List<Thread> threads = new ArrayList<>();
    private @Nullable IOException failure;
    private boolean closed;

    /** {@code job} must end when its thread is interrupted. */
    public void start(String name, Bookkeeping.Step job) {
        threads.add(Thread.ofPlatform().name(name).daemon().start(() -> {
            try {
                job.run();
            } catch (IOException e) {
                fail(e);
            } catch (RuntimeException e) {
                fail(new IOException(name + " failed: " + e, e));
            }
        }));
    }

    private synchronized void fail(IOException cause) {
        if (!closed && failure == null) {
            failure = cause;
            owner.interrupt();
        }
    }

    /** The failure behind {@code seen}, which may be only the interrupt that announced it. */
    public synchronized IOException causeOf(IOException seen) {
        return requireNonNullElse(failure, seen);
    }

    /** Stops every helper and waits for it. Clears the owner's interrupt, so that it can clean up. */
    @Override
    public void close() {
        synchronized (this) {
            closed = true;
        }
        threads.forEach(Thread::interrupt);
        threads.forEach(Waits::join);
        Thread.interrupted();
    }
}
