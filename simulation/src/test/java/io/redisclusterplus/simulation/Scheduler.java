package io.redisclusterplus.simulation;

import io.redisclusterplus.sync.task.Threads;
import io.redisclusterplus.time.MonotonicClock;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Semaphore;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/**
 * Simulated time, and the fibers that run in it. Exactly one runs at any moment, until it sleeps, so code that blocks
 * runs as it is written, and a seed decides the order.
 */
final class Scheduler implements MonotonicClock {
    static final int STEP_MILLIS = 20;

    long now;

    private final List<Fiber> fibers = new ArrayList<>();
    private final Semaphore yielded = new Semaphore(0);
    private Fiber current;

    /** Unwinds a fiber whose process has ended. */
    private static final class Killed extends Error {
        Killed() {
            super(null, null, false, false);
        }
    }

    /** One thread of a simulated process. */
    final class Fiber implements Threads.Running {
        private final Semaphore resumed = new Semaphore(0);
        private final BooleanSupplier mayRun;
        private long wakeAt = now;
        private boolean interruptible;
        private boolean woken;
        private boolean interrupted;
        private boolean killed;
        private boolean ended;
        private Throwable failure;

        private Fiber(BooleanSupplier mayRun, Runnable work) {
            this.mayRun = mayRun;
            Thread.startVirtualThread(() -> {
                try {
                    awaitTurn();
                    work.run();
                } catch (Killed e) {
                    // That is its end.
                } catch (RuntimeException | Error e) {
                    failure = e;
                }
                ended = true;
                yielded.release();
            });
        }

        private void awaitTurn() {
            resumed.acquireUninterruptibly();
            if (killed) {
                throw new Killed();
            }
        }

        private void run() {
            current = this;
            resumed.release();
            yielded.acquireUninterruptibly();
            current = null;
            if (failure != null) {
                if (failure instanceof AssertionError broken) {
                    throw broken;
                }
                throw new IllegalStateException(failure);
            }
        }

        private boolean due() {
            return !ended && (wakeAt <= now || interrupted || (woken && interruptible));
        }

        private void sleepUntil(long time) {
            wakeAt = time;
            yielded.release();
            awaitTurn();
        }

        /** Ends its pause between two turns, now or when it next makes one. */
        void wake() {
            woken = true;
        }

        @Override
        public void interrupt() {
            interrupted = true;
        }

        @Override
        public void join() {
            while (!ended) {
                current.sleepUntil(now + 1);
            }
        }

        /** Only between steps. */
        void kill() {
            killed = true;
            if (!ended) {
                run();
            }
        }
    }

    Fiber start(BooleanSupplier mayRun, Runnable work) {
        fibers.add(new Fiber(mayRun, work));
        return fibers.getLast();
    }

    /** As the sidecar's own loops: each turn says how long to pause. */
    Fiber startLoop(BooleanSupplier mayRun, Supplier<Duration> turn) {
        return start(mayRun, () -> {
            while (true) {
                long pause = turn.get().toMillis();
                current.interruptible = true;
                current.sleepUntil(now + pause);
                current.interruptible = false;
                current.woken = false;
            }
        });
    }

    void step(Random random) {
        fibers.removeIf(fiber -> fiber.ended);
        List<Fiber> due = new ArrayList<>(fibers.stream().filter(Fiber::due).toList());
        Collections.shuffle(due, random);
        for (Fiber fiber : due) {
            // A thread is now and then a step late.
            if (!fiber.ended && fiber.mayRun.getAsBoolean() && random.nextInt(10) > 0) {
                fiber.run();
            }
        }
    }

    boolean anyDue() {
        return fibers.stream().anyMatch(Fiber::due);
    }

    void killAll() {
        List.copyOf(fibers).forEach(Fiber::kill);
    }

    @Override
    public long nanoTime() {
        return now * 1_000_000;
    }

    @Override
    public void sleep(Duration time) throws InterruptedIOException {
        current.sleepUntil(now + time.toMillis());
        if (current.interrupted) {
            throw new InterruptedIOException("stopped");
        }
    }
}
