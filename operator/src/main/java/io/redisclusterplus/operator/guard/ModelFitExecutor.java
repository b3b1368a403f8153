package io.redisclusterplus.operator.guard;

import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.locks.LockSupport;

/**
 * The one thread that fits all groups' models. It rests three times as long as it works, so fits take a quarter of a
 * core at most, however many groups there are. Each group has one fit at most in its queue.
 */
public final class ModelFitExecutor implements Executor {
    private static final int REST = 3;
    private static final Duration LONGEST_REST = Duration.ofSeconds(5);

    private final Executor thread = Executors.newSingleThreadExecutor(
            Thread.ofPlatform().name("fits").daemon().factory());

    @Override
    public void execute(Runnable fit) {
        thread.execute(() -> {
            long start = System.nanoTime();
            fit.run();
            LockSupport.parkNanos(Math.min(REST * (System.nanoTime() - start), LONGEST_REST.toNanos()));
        });
    }
}
