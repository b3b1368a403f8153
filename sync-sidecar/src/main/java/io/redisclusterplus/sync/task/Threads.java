package io.redisclusterplus.sync.task;

import io.redisclusterplus.time.Waits;

/**
 * Runs work beside the caller. Logic takes one and starts no thread itself, so that a simulation can choose the order.
 */
public interface Threads {
    Threads PLATFORM = (name, work) -> {
        Thread thread = Thread.ofPlatform().name(name).daemon().start(work);
        return new Running() {
            @Override
            public void interrupt() {
                thread.interrupt();
            }

            @Override
            public void join() {
                Waits.join(thread);
            }
        };
    };

    Running start(String name, Runnable work);

    /** Work that has been started. */
    interface Running {
        void interrupt();

        void join();
    }
}
