package io.redisclusterplus.backup.archive;

import io.redisclusterplus.time.Deadline;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletionService;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;

/** Does the same for every shard at once. The first failure interrupts the rest, and none outlives the call. */
public final class Together {
    private static final Duration NO_LIMIT = Duration.ofDays(365);

    private Together() {}

    /** The work for one shard. */
    public interface Work<T, R> {
        R on(T item) throws IOException;
    }

    /** Work for one shard that has no result. */
    public interface Effect<T> {
        void on(T item) throws IOException;
    }

    /** Works on all items at once, and returns the results in their order. */
    public static <T, R> List<R> each(List<T> items, Work<T, R> work) throws IOException {
        return collect(NO_LIMIT, items, work);
    }

    public static <T> void within(Duration limit, List<T> items, Effect<T> step) throws IOException {
        collect(limit, items, item -> {
            step.on(item);
            return item;
        });
    }

    private static <T, R> List<R> collect(Duration limit, List<T> items, Work<T, R> work) throws IOException {
        Deadline deadline = Deadline.in(limit);
        try (ExecutorService threads = Executors.newCachedThreadPool()) {
            CompletionService<R> ended = new ExecutorCompletionService<>(threads);
            List<Future<R>> results = items.stream()
                    .map(item -> ended.submit(() -> work.on(item)))
                    .toList();
            try {
                for (int left = items.size(); left > 0; left--) {
                    Future<R> next = ended.poll(deadline.left().toNanos(), TimeUnit.NANOSECONDS);
                    if (next == null) {
                        throw new IOException("a member took more than " + limit.toMillis() + " ms");
                    }
                    next.get();
                }
            } catch (ExecutionException e) {
                throw e.getCause() instanceof IOException failure ? failure : new IOException(e.getCause());
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw new InterruptedIOException("stopped");
            } finally {
                threads.shutdownNow();
            }
            return results.stream().map(Future::resultNow).toList();
        }
    }
}
