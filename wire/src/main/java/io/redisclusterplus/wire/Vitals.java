package io.redisclusterplus.wire;

import com.google.gson.annotations.SerializedName;
import org.jspecify.annotations.Nullable;

/**
 * What a sidecar can say at any moment, even while its Redis answers nothing.
 *
 * @param epoch the latest that it has heard of; it casts no vote that this epoch does not call for
 * @param stalledSeconds for how long Redis has run none of its commands
 * @param secondsSinceStop for how long its assignment has been to stop replicating
 * @param refusal why Redis takes no writes, or would take none as a master
 * @param atMaxClients Redis is turning new connections away
 * @param maxClients that limit, or 0 if the sidecar has not yet got in to see it
 * @param engine such as {@code Redis 7.4.1}, or "" before Redis has answered
 * @param disk null if there is nothing to say of it
 * @param limitForFork 0 if its container has room for a snapshot's fork now, else the memory limit that surely has
 * @param discarded what it has lately given up of writes that its master lacks, in words that can follow its name
 * @param idle it is as it should be, and nothing has been written for a while
 * @param tokens the {@link GroupTokens#digest} of those that it and its Redis accept; null if it cannot rotate them
 */
public record Vitals(
        long epoch,
        long stalledSeconds,
        long secondsSinceStop,
        @Nullable Refusal refusal,
        boolean atMaxClients,
        long maxClients,
        String engine,
        @Nullable Disk disk,
        long limitForFork,
        @Nullable String discarded,
        boolean idle,
        @Nullable String tokens) {

    /** How a member's volume stands. */
    public enum Disk {
        /** It was told to hibernate, and the volume has every write. */
        SAVED,
        /** The last attempt to save failed. */
        FAILING
    }

    /** What keeps a Redis that runs from taking writes. */
    public enum Refusal {
        /** It answers {@code BUSY}. */
        SCRIPT,
        /** It cannot save, and answers {@code MISCONF}. */
        DISK,
        /** It has lacked the write lease for longer than its voters need. The name is that in the link's JSON. */
        @SerializedName("PERMIT")
        LEASE,
        /** It is above {@code maxmemory} with nothing to evict, and answers {@code OOM}. */
        MEMORY
    }
}
