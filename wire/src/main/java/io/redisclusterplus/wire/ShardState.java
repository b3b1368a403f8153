package io.redisclusterplus.wire;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The part of a {@link MemberReport} from a member of Redis Cluster. Its Redis waits at a gate each time it starts,
 * until the sidecar has decided what it is to be.
 *
 * @param gate null unless Redis waits there, and nothing has been decided
 * @param node null unless Redis runs
 */
public record ShardState(@Nullable Gate gate, @Nullable Node node, Work work) {
    /**
     * A Redis that waits to start.
     *
     * @param attempt differs each time that it comes to the gate
     * @param saved what it could start from
     */
    public record Gate(
            String attempt, long minutesWaited, @Nullable Saved saved) {}

    /**
     * A copy in a member's data folder.
     *
     * @param term the configuration epoch of the shard's master then
     * @param mastersAof it is that master's own AOF, so no other copy of the term has more
     */
    public record Saved(long term, boolean mastersAof, long offset, Slots slots) {}

    /**
     * A running Redis.
     *
     * @param masterId null on a master
     * @param owners on a master, the slots of each node as it sees them
     * @param known how many nodes it is connected to, itself among them
     * @param open the slots that it is importing or migrating
     * @param linkDownSeconds for how long a replica has been without its master
     */
    public record Node(
            String id,
            @Nullable String masterId,
            long configEpoch,
            Map<String, Slots> owners,
            int known,
            Slots open,
            long linkDownSeconds) {
        public Slots slots() {
            return owners.getOrDefault(id, Slots.NONE);
        }
    }

    /**
     * A master's work on its slots.
     *
     * @param problem why slots do not move
     * @param largeKey the last key that held Redis up while it was moved
     */
    public record Work(
            boolean busy,
            @Nullable Survey survey,
            @Nullable String problem,
            @Nullable String largeKey) {
        public static final Work NONE = new Work(false, null, null, null);
    }

    /**
     * How much memory a master's slots hold.
     *
     * @param bytes an estimate for each of {@code slots}, in order
     * @param freeBytes what is left under its maxmemory
     */
    public record Survey(long id, Slots slots, List<Long> bytes, long freeBytes) {}
}
