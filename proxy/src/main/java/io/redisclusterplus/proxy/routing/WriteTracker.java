package io.redisclusterplus.proxy.routing;

import io.redisclusterplus.proxy.backend.Backend;
import io.redisclusterplus.proxy.topology.Ticks;

/** What one client has written, as far as reading it back and WAIT need to know. Its times are of {@link Ticks}. */
public final class WriteTracker {

    private final LoopContext context;

    public final UnreportedWrites sinceWait;
    public final UnreportedWrites sinceAofWait;
    private long lastAt;

    public WriteTracker(LoopContext context) {
        this.context = context;
        sinceWait = new UnreportedWrites(context.backends());
        sinceAofWait = new UnreportedWrites(context.backends());
    }

    /** A master has answered a write just now, or may have run one. */
    public void note(Backend master) {
        lastAt = context.batcher().now();
        sinceWait.note(master);
        sinceAofWait.note(master);
    }

    /** Assumes a write just now, since a client that comes from another process may have made one. */
    public void assumeRecent() {
        lastAt = context.batcher().now();
    }

    /** A time after the client's last write was answered; 0 if it has made none. */
    public long lastAt() {
        return lastAt;
    }

    /** The fewest replicas that have the writes, of the shards that were written to. */
    public long replicas() {
        return sinceWait
                .routes()
                .mapToLong(route -> route.replicas().stream()
                        .map(Backend::instance)
                        .filter(replica -> !replica.isDown() && replica.freshAt() > lastAt)
                        .count())
                .min()
                .orElse(0);
    }
}
