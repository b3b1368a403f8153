package io.redisclusterplus.proxy.metrics;

import java.util.concurrent.atomic.AtomicLong;

/** What one event loop's reply cache has done. Only that loop writes. */
public final class CacheCounts {
    final AtomicLong hits = new AtomicLong();
    final AtomicLong fills = new AtomicLong();
    final AtomicLong bytes = new AtomicLong();

    public void countHit() {
        hits.lazySet(hits.getPlain() + 1);
    }

    public void countFill() {
        fills.incrementAndGet();
    }

    public void setBytes(long held) {
        bytes.lazySet(held);
    }
}
