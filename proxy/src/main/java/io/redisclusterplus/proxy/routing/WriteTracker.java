package io.redisclusterplus.proxy.routing;

import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.proxy.backend.Backend;
import io.redisclusterplus.proxy.backend.Outbox;
import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.proxy.topology.RedisInstance;
import io.redisclusterplus.proxy.topology.Ticks;
import org.jspecify.annotations.Nullable;

/** What one client has written, as far as reading it back and WAIT need to know. Its times are of {@link Ticks}. */
public final class WriteTracker {
    /** After this long, WAIT makes do with the probes' usual pace. */
    private static final long HURRY_FOR = 200 * Ticks.MILLISECOND;

    private final LoopContext context;

    private final UnreportedWrites sinceWait;
    private final UnreportedWrites sinceAofWait;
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

    /** For a client that comes from another process, and may have written a moment ago. */
    public void assumeRecent() {
        lastAt = context.batcher().now();
    }

    /** A time after its last write was answered; 0 if it has made none. */
    public long lastAt() {
        return lastAt;
    }

    public UnreportedWrites sinceAofWait() {
        return sinceAofWait;
    }

    /**
     * WAIT. The server's own counts the writes of one connection and holds it, so it cannot run on a shared link.
     * Instead, replicas are counted by the offsets that they report.
     *
     * @param millis 0 for no limit
     */
    public ExclusiveTask await(long wanted, long millis, ClientChannel client, Outbox out) {
        long start = context.batcher().now();
        return new ExclusiveTask() {
            private boolean unblocked;
            private @Nullable Reply failure;

            @Override
            public void unblock(@Nullable Reply error) {
                unblocked = true;
                failure = error;
            }

            @Override
            public boolean advance() {
                long waited = context.batcher().now() - start;
                boolean doubtful = sinceWait.any(RedisInstance.WriteFate.DOUBTFUL);
                long count = doubtful || sinceWait.any(RedisInstance.WriteFate.UNDECIDED) ? 0 : replicas();
                if (unblocked || doubtful || count >= wanted || (millis > 0 && waited / Ticks.MILLISECOND >= millis)) {
                    out.write(requireNonNullElse(failure, Reply.integer(count)));
                    if (count >= wanted || doubtful) {
                        sinceWait.markReported();
                    }
                    return true;
                }
                if (waited < HURRY_FOR) {
                    context.discovery().refreshSoon(false);
                }
                client.park();
                return false;
            }

            @Override
            public boolean mayBlock() {
                return true;
            }
        };
    }

    /** The fewest replicas that have the writes, of the shards that were written to. */
    private long replicas() {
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
