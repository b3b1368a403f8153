package io.redisclusterplus.proxy.cache;

import io.redisclusterplus.proxy.topology.Ticks;
import java.util.concurrent.atomic.AtomicInteger;

/** What clients of any event loop have done that all the caches of the process must heed. */
public final class CacheGate {
    private final AtomicInteger monitors = new AtomicInteger();
    private volatile long distrustedAt;

    /** While a client runs MONITOR, every read goes to a server, where it shows. */
    public void countMonitors(int change) {
        monitors.addAndGet(change);
    }

    /** Rights may have changed, so no hit is served until the master has been asked again. */
    public void distrust() {
        distrustedAt = Ticks.now();
    }

    boolean isOpen() {
        return monitors.get() == 0;
    }

    long distrustedAt() {
        return distrustedAt;
    }
}
