package io.redisclusterplus.e2e.soak;

import io.redisclusterplus.e2e.faults.WriteHistory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * Reads a round's history for what must not have happened.
 *
 * @param sharded Redis Cluster has no fence, takes longer to fail over, and is reached through the proxy
 */
record Checker(Round round, boolean sharded) {
    /** A permit, a silent replica and the Service's move, on a machine that the load keeps busy. */
    private static final Duration FAILOVER = Duration.ofSeconds(15);

    private static final Duration SHARDS_FAILOVER = Duration.ofSeconds(35);

    WriteHistory.Outage longestOutage(WriteHistory history, long start) {
        return history.longestOutage(sharded ? "proxy" : "service", start);
    }

    /** {@code diverged} are the members whose data did not become their master's. */
    List<String> findings(WriteHistory history, long start, Set<String> kept, List<String> diverged) {
        List<String> findings = new ArrayList<>();
        if (!sharded && !history.bySecondWriter().isEmpty()) {
            findings.add("two writers: " + history.bySecondWriter().size() + " writes, the first "
                    + history.bySecondWriter().getFirst());
        }
        List<WriteHistory.Ack> lost = history.lost(kept).stream()
                .filter(ack -> round.losesNothing() || (ack.confirmed() && round.losesOneMemberAtMost()))
                .toList();
        if (!lost.isEmpty()) {
            findings.add("lost: " + lost.size() + " writes, the first " + lost.getFirst());
        }
        if (!diverged.isEmpty()) {
            findings.add("diverged: " + diverged);
        }
        Duration outage = longestOutage(history, start).length();
        Duration allowed = round.longestOutage(sharded ? SHARDS_FAILOVER : FAILOVER);
        if (outage.compareTo(allowed) > 0) {
            findings.add("outage: " + outage.toSeconds() + " s, of at most " + allowed.toSeconds());
        }
        return findings;
    }
}
