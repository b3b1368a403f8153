package io.redisclusterplus.proxy.backend;

import io.netty.channel.EventLoop;
import io.redisclusterplus.proxy.topology.Ticks;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * The end of each turn of an event loop. Whatever the turn's reads produced is gathered until then, so that every
 * socket gets one write.
 */
public final class FlushBatcher {
    private final EventLoop loop;
    private final Runnable ending = this::end;
    private final Deque<Runnable> chores = new ArrayDeque<>();
    private final Deque<Outbox> unflushed = new ArrayDeque<>();
    private boolean scheduled;
    private long now = Ticks.now();

    public FlushBatcher(EventLoop loop) {
        this.loop = loop;
    }

    public EventLoop loop() {
        return loop;
    }

    /** The time of the event that is being handled. One look at the clock serves a whole batch of requests. */
    public long now() {
        return now;
    }

    public void readClock() {
        now = Ticks.now();
    }

    /** Runs an action on this loop: at once, if that is the caller's. Any thread may call it. */
    public void run(Runnable action) {
        if (loop.inEventLoop()) {
            action.run();
        } else if (!loop.isShuttingDown()) {
            loop.execute(action);
        }
    }

    /** Runs a chore before this turn's writes. */
    public void later(Runnable chore) {
        chores.add(chore);
        schedule();
    }

    /**
     * Flushes an outbox at the end of this turn, or says no because the loop is ending. Servers are written to first,
     * so that they work while the clients are.
     */
    boolean flushLater(Outbox outbox, boolean first) {
        schedule();
        return scheduled && (first ? unflushed.offerFirst(outbox) : unflushed.offerLast(outbox));
    }

    private void schedule() {
        if (!scheduled && !loop.isShuttingDown()) {
            scheduled = true;
            loop.execute(ending);
        }
    }

    private void end() {
        try {
            readClock();
            for (Runnable chore; (chore = chores.poll()) != null; ) {
                chore.run();
            }
            for (Outbox outbox; (outbox = unflushed.poll()) != null; ) {
                outbox.flush();
            }
        } finally {
            scheduled = false;
            if (!chores.isEmpty() || !unflushed.isEmpty()) {
                schedule();
            }
        }
    }
}
