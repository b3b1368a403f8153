package io.redisclusterplus.sync.task;

/** Adds up the time that one thread spends on something, for another to read. */
public final class BusyTime {
    private long total;
    private long since;
    private boolean busy;

    public synchronized void start() {
        since = System.nanoTime();
        busy = true;
    }

    public synchronized void stop() {
        total = nanos();
        busy = false;
    }

    /** Includes the stretch under way, which may be the one that never ends. */
    public synchronized long nanos() {
        return total + (busy ? System.nanoTime() - since : 0);
    }
}
