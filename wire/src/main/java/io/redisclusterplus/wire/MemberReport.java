package io.redisclusterplus.wire;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a sidecar last saw.
 *
 * @param assignment the assignment it had carried out before it looked
 * @param redis its Redis as last seen; null if it has never been seen, or is {@code DOWN}
 * @param ready whole, and within the lag limit
 * @param seesMaster the assigned master has lately answered it
 * @param problem why the last attempt to follow the assignment failed
 * @param rejectedSettings why each field of the spec that is not in effect is not, by its path from {@code spec}; and
 *     why each step of bookkeeping that keeps failing does, by words that can follow "could not"
 * @param shard null unless the group is sharded
 * @param protocol the sidecar's; see {@link Protocol}
 */
@MessageName("MemberReport")
public record MemberReport(
        @Nullable Assignment assignment,
        Health health,
        @Nullable RedisState redis,
        boolean ready,
        boolean seesMaster,
        long lagBytes,
        Vote vote,
        Filling filling,
        @Nullable String problem,
        Map<String, String> rejectedSettings,
        @Nullable ShardState shard,
        @Nullable KeyspaceSample keyspace,
        Vitals vitals,
        int protocol) {

    /** Whether the member has carried out all of that assignment that its sidecar knows of. */
    public boolean follows(Assignment wanted) {
        return wanted.forProtocol(protocol).equals(assignment);
    }

    /** Whether the member has applied all of that tuning that its sidecar knows of. */
    public boolean isTunedTo(Assignment.Tuning wanted) {
        return assignment != null && Protocol.asKnownTo(protocol, wanted).equals(assignment.tuning());
    }

    /** Whether the member is as it should be, and nothing has been written for a while. */
    public boolean idle() {
        return vitals.idle();
    }

    /** Whether writes wait for the next step of a failover, as far as this member knows. */
    public boolean urgent() {
        return assignment == null
                || assignment.master() == null
                || (redis != null && redis.master() && !redis.writable());
    }

    /**
     * This report without the figures that move with every write, so that two reports are equal unless something has
     * happened.
     */
    public MemberReport withoutFigures() {
        return new MemberReport(
                assignment,
                health,
                redis == null ? null : redis.withoutFigures(),
                ready,
                seesMaster,
                0,
                vote,
                filling,
                problem,
                rejectedSettings,
                shard,
                null,
                vitals,
                protocol);
    }

    /** How the sidecar's own Redis answers. */
    public enum Health {
        /** Redis answers promptly, and has done so for a second. */
        STEADY,
        /** Redis has answered lately, but not all the time. */
        SHAKY,
        /** Redis does not answer now, or only to say that a script is running. */
        BUSY,
        /** Redis has been silent for so long that it counts as frozen. */
        HUNG,
        /** Nothing listens on its port, so whatever process was there is dead. */
        DOWN
    }

    /**
     * One Redis process.
     *
     * @param master it has not stepped down; one that holds its writes for a successor has
     * @param writable it is master, and not fenced
     * @param whole it holds a complete copy, however old
     * @param loading it is loading a snapshot, and may yet end up with the old copy, the new one or none
     * @param replicating its link to a master is up
     * @param term that of the master whose history it has
     */
    public record RedisState(
            String runId,
            boolean master,
            boolean writable,
            boolean whole,
            boolean loading,
            boolean replicating,
            long term,
            String replicationId,
            long offset,
            Origin origin,
            long minutesUp) {
        /** The term of data whose descent nobody noted. It loses to any other term. */
        public static final long UNKNOWN_TERM = Long.MIN_VALUE;

        private RedisState withoutFigures() {
            return new RedisState(
                    runId, master, writable, whole, loading, replicating, term, replicationId, 0, origin, 0);
        }
    }

    /** Where a copy is from. */
    public enum Origin {
        /** It has been following a master, or is one. */
        MEMORY,
        /** It was loaded from the volume, and may lack the last writes. */
        VOLUME,
        /** It was loaded from the volume of an import that had not been cut over. */
        IMPORTS_VOLUME,
        /** It was loaded from the AOF of its term's master, so no other volume of that term has more. */
        MASTERS_VOLUME
    }

    /**
     * The member's part in the write lease.
     *
     * @param user the last voter's user under which it ever tried to renew, or "" if none
     */
    public record Vote(String user, State state) {
        /** The user of a member whose notes were damaged, and which therefore cannot say that it never voted. */
        public static final String FORGOTTEN = "?";

        /** What the member can say of the write lease. */
        public enum State {
            /** It renews on time. */
            RENEWING,
            /** It has not renewed for a second, and the write lease still runs. */
            LATE,
            /** The write lease has run out, so the master takes no writes until this member renews again. */
            LAPSED,
            /** This run of the sidecar has not yet had a vote confirmed. */
            UNKNOWN
        }
    }

    /**
     * Copies on their way in and out.
     *
     * @param active a copy is on its way in
     * @param transport how this Redis process is being filled, or last was
     * @param rdmaProblem why that was not RDMA, or why RDMA cannot be used here
     * @param rdmaNote a limit that RDMA works under here
     * @param tableOpen it publishes a table that a joiner can still read from the start
     * @param largerThanTable a snapshot of it would not fit in one table
     * @param upstream the name of the relay that it reads from, or words for the source
     */
    public record Filling(
            boolean active,
            int percent,
            @Nullable Transport transport,
            @Nullable String rdmaProblem,
            @Nullable String rdmaNote,
            boolean tableOpen,
            boolean largerThanTable,
            @Nullable String upstream) {}
}
