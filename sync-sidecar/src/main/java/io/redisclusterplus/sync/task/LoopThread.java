package io.redisclusterplus.sync.task;

import io.redisclusterplus.time.Waits;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Runs one turn of a loop after another, with the pause that each asks for unless it is woken sooner. */
public final class LoopThread implements AutoCloseable {
    private final String name;
    private final Semaphore wake = new Semaphore(0);
    private volatile @Nullable Thread thread;

    public LoopThread(String name) {
        this.name = name;
    }

    public void start(Supplier<Duration> turn) {
        thread = Thread.ofPlatform().name(name).start(() -> {
            try {
                while (true) {
                    if (wake.tryAcquire(turn.get().toNanos(), TimeUnit.NANOSECONDS)) {
                        wake.drainPermits();
                    }
                }
            } catch (InterruptedException e) {
                // Closed.
            }
        });
    }

    public void wake() {
        wake.release();
    }

    public boolean isAlive() {
        Thread running = thread;
        return running != null && running.isAlive();
    }

    @Override
    public void close() {
        Thread running = thread;
        if (running != null) {
            running.interrupt();
            Waits.join(running);
        }
    }
}
