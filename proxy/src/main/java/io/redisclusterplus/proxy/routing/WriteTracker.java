package io.redisclusterplus.proxy.routing;

import io.redisclusterplus.proxy.backend.Backend;
import io.redisclusterplus.proxy.backend.Outbox;
import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.proxy.topology.Member;
import io.redisclusterplus.proxy.topology.Ticks;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What one client has written, as far as reading it back and WAIT need to know. */
public final class WriteTracker {
    /** After this long, WAIT makes do with the probes' usual pace. */
    private static final long HURRY_FOR = 200 * Ticks.MILLISECOND;

    private final LoopContext context;

    /** The masters that took writes since the last WAIT. */
    private final List<Backend> masters = new ArrayList<>(0);

    private @Nullable Backend latest;
    private long lastAt;

    /** WAIT has told the client how those writes stand, so the next one starts a new list. */
    private boolean reported;

    public WriteTracker(LoopContext context) {
        this.context = context;
    }

    /** A master has answered a write just now, or may have run one. */
    public void note(Backend master) {
        lastAt = context.batcher().now();
        if (reported) {
            reported = false;
            masters.clear();
            latest = null;
        }
        if (master != latest) {
            latest = master;
            masters.removeIf(other -> other == master || (!other.isMaster() && masters.size() > 1024));
            masters.add(master);
        }
    }

    /** For a client that comes from another process, and may have written a moment ago. */
    public void assumeRecent() {
        lastAt = context.batcher().now();
    }

    /** A replica may serve this client if it is fresh at a later time than this. */
    long readableSince() {
        long limit = context.batcher().now() - context.policy().maxLag();
        return context.policy().consistency() == Consistency.Eventual ? limit : Math.max(limit, lastAt);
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
            @Override
            public boolean advance() {
                long waited = context.batcher().now() - start;
                boolean doubtful = any(Member.WriteFate.DOUBTFUL);
                long count = doubtful || any(Member.WriteFate.UNDECIDED) ? 0 : replicas();
                if (doubtful || count >= wanted || (millis > 0 && waited / Ticks.MILLISECOND >= millis)) {
                    out.write(Reply.integer(count));
                    reported = count >= wanted || doubtful;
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

    private boolean any(Member.WriteFate writeFate) {
        return masters.stream()
                .anyMatch(master -> !master.isMaster() && master.member().writeFate() == writeFate);
    }

    /** The fewest replicas that have the writes, of the shards that were written to. */
    private long replicas() {
        boolean known = !masters.isEmpty() && masters.stream().allMatch(Backend::isMaster);
        return context.backends().routes().stream()
                .filter(route -> !known || masters.contains(route.master()))
                .mapToLong(route -> route.replicas().stream()
                        .map(Backend::member)
                        .filter(replica -> !replica.isDown() && replica.freshAt() > lastAt)
                        .count())
                .min()
                .orElse(0);
    }
}
