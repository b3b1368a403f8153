package io.redisclusterplus.time;

import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** Waiting in code whose failures are {@link IOException}s. An interrupt means "stop", and stays set. */
public final class Waits {
    private Waits() {}

    public static void sleep(Duration time) throws InterruptedIOException {
        try {
            Thread.sleep(time);
        } catch (InterruptedException e) {
            throw stopped();
        }
    }

    /** Waits on a monitor that the caller holds, and says whether the condition came true in time. */
    public static boolean until(Object monitor, Duration limit, BooleanSupplier condition)
            throws InterruptedIOException {
        long deadline = System.nanoTime() + limit.toNanos();
        while (!condition.getAsBoolean()) {
            long left = deadline - System.nanoTime();
            if (left <= 0) {
                return false;
            }
            try {
                TimeUnit.NANOSECONDS.timedWait(monitor, left);
            } catch (InterruptedException e) {
                throw stopped();
            }
        }
        return true;
    }

    public static void checkNotStopped() throws InterruptedIOException {
        if (Thread.currentThread().isInterrupted()) {
            throw stopped();
        }
    }

    /** Waits for a thread to end, whatever interrupts come meanwhile. */
    public static void join(Thread thread) {
        boolean interrupted = false;
        while (thread.isAlive()) {
            try {
                thread.join();
            } catch (InterruptedException e) {
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    /** Runs a clean-up that an interrupted thread must finish too. Jedis would give up on such a thread. */
    public static void despiteInterrupt(Closeable cleanUp) throws IOException {
        boolean interrupted = Thread.interrupted();
        try {
            cleanUp.close();
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private static InterruptedIOException stopped() {
        Thread.currentThread().interrupt();
        return new InterruptedIOException("stopped");
    }
}
