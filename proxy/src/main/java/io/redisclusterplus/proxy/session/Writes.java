package io.redisclusterplus.proxy.session;

import io.redisclusterplus.proxy.backend.Backend;
import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.proxy.topology.Member;
import io.redisclusterplus.proxy.topology.Ticks;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What one client has written, as far as reading it back and WAIT need to know. */
final class Writes {
    /** After this long, WAIT makes do with the probes' usual pace. */
    private static final long HURRY_FOR = 200 * Ticks.MILLISECOND;

    private final Worker worker;

    /** The masters that took writes since the last WAIT. */
    private final List<Backend> masters = new ArrayList<>(0);

    private @Nullable Backend latest;
    private long lastAt;

    /** WAIT has told the client how those writes stand, so the next one starts a new list. */
    private boolean reported;

    Writes(Worker worker) {
        this.worker = worker;
    }

    /** A master has answered a write just now, or may have run one. */
    void note(Backend master) {
        lastAt = worker.turn.now();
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
    void assumeRecent() {
        lastAt = worker.turn.now();
    }

    /** A replica may serve this client if it is fresh at a later time than this. */
    long readableSince() {
        long limit = worker.turn.now() - worker.policy.maxLag();
        return worker.policy.consistency() == Consistency.Eventual ? limit : Math.max(limit, lastAt);
    }

    /**
     * WAIT. The server's own counts the writes of one connection and holds it, so it cannot run on a shared link.
     * Instead, replicas are counted by the offsets that they report.
     *
     * @param millis 0 for no limit
     */
    Errand await(long wanted, long millis, Session session) {
        long start = worker.turn.now();
        return new Errand() {
            @Override
            public boolean advance() {
                long waited = worker.turn.now() - start;
                boolean doubtful = any(Member.Legacy.DOUBTFUL);
                long count = doubtful || any(Member.Legacy.UNDECIDED) ? 0 : replicas();
                if (doubtful || count >= wanted || (millis > 0 && waited / Ticks.MILLISECOND >= millis)) {
                    session.out.write(Reply.integer(count));
                    reported = count >= wanted || doubtful;
                    return true;
                }
                if (waited < HURRY_FOR) {
                    worker.discovery.hurry(false);
                }
                session.park();
                return false;
            }

            @Override
            public boolean mayBlock() {
                return true;
            }
        };
    }

    private boolean any(Member.Legacy legacy) {
        return masters.stream()
                .anyMatch(master -> !master.isMaster() && master.member().legacy() == legacy);
    }

    /** The fewest replicas that have the writes, of the shards that were written to. */
    private long replicas() {
        boolean known = !masters.isEmpty() && masters.stream().allMatch(Backend::isMaster);
        return worker.backends.routes().stream()
                .filter(route -> !known || masters.contains(route.master()))
                .mapToLong(route -> route.replicas().stream()
                        .map(Backend::member)
                        .filter(replica -> !replica.isDown() && replica.freshAt() > lastAt)
                        .count())
                .min()
                .orElse(0);
    }
}
