package io.redisclusterplus.operator.simulation;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** One Redis process. Its data is the list of writes it has, so its offset is the length of that list. */
final class SimRedis {
    final String runId;
    final List<Integer> writes = new ArrayList<>();

    /** When each voter's vote was cast. */
    final Map<String, Long> votes = new HashMap<>();

    final Map<String, Long> terms = new HashMap<>();
    List<String> voters = List.of();
    String replicationId;
    boolean master;
    boolean fenced;
    boolean whole;
    boolean dead;
    SimMember link;
    SimRedis linkedProcess;

    SimRedis(String runId) {
        this.runId = runId;
        replicationId = runId;
    }

    /** What Redis does before it sends any reply. */
    void serveTimeouts(long now) {
        if (votes.values().stream().anyMatch(cast -> now - cast >= 2500)) {
            fence();
        }
    }

    void fence() {
        fenced = true;
        votes.clear();
    }

    long term() {
        return terms.getOrDefault(replicationId, 0L);
    }

    boolean isPrefixOf(SimRedis other) {
        return writes.size() <= other.writes.size()
                && (writes.isEmpty() || writes.getLast().equals(other.writes.get(writes.size() - 1)));
    }

    void unlink() {
        link = null;
        linkedProcess = null;
    }
}
