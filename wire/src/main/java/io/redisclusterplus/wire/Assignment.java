package io.redisclusterplus.wire;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the operator wants of one member. The answer is a {@link MemberReport}.
 *
 * @param podUid the pod this is meant for, since addresses are reused
 * @param epoch a member refuses a lower one than it has seen
 * @param master the one process that may accept writes, or null while none may
 * @param vote the Redis user under which this member renews the master's permit, if it is a voter
 * @param voters the users of all voters; the master writes only while each renews its permit
 * @param masterSilent the master does not answer the operator, so a replica that hears nothing either misses no writes
 * @param stopReplication the last master can write no more, so offsets must come to rest for the election
 * @param source the sidecar to fill from, or null to wait
 * @param wave how many members are being filled together
 * @param shard null unless the group is sharded
 * @param makeRoom members need new connections to one another, so a Redis at {@code maxclients} is to admit more
 * @param hibernate the group is about to stop, so a master is to hold its writes and save
 * @param setAside its Redis cannot load its files, and the master has the data
 * @param endScript the script that its Redis is stuck in holds up a pod that is stopping
 * @param terminating its pod has been deleted
 */
@MessageName("Assignment")
public record Assignment(
        String podUid,
        long epoch,
        @Nullable Master master,
        @Nullable String vote,
        List<String> voters,
        boolean masterSilent,
        boolean stopReplication,
        @Nullable Address source,
        int wave,
        Tuning tuning,
        @Nullable ShardOrder shard,
        boolean makeRoom,
        boolean hibernate,
        boolean setAside,
        boolean endScript,
        boolean terminating) {

    /** As a sidecar of that {@link Protocol} reads it. */
    public Assignment forProtocol(int protocol) {
        return Protocol.asKnownTo(protocol, this);
    }

    /** Starts one that names no master and orders nothing. */
    public static Builder to(String podUid, long epoch, Tuning tuning) {
        return new Builder(podUid, epoch, tuning);
    }

    /** Builds an assignment by the names of its parts. */
    public static final class Builder {
        private final String podUid;
        private final long epoch;
        private final Tuning tuning;
        private @Nullable Master master;
        private @Nullable String vote;
        private List<String> voters = List.of();
        private boolean masterSilent;
        private boolean stopReplication;
        private @Nullable Address source;
        private int wave = 1;
        private @Nullable ShardOrder shard;
        private boolean makeRoom;
        private boolean hibernate;
        private boolean setAside;
        private boolean endScript;
        private boolean terminating;

        private Builder(String podUid, long epoch, Tuning tuning) {
            this.podUid = podUid;
            this.epoch = epoch;
            this.tuning = tuning;
        }

        public Builder master(Master process) {
            master = process;
            return this;
        }

        public Builder masterSilent(boolean silent) {
            masterSilent = silent;
            return this;
        }

        public Builder vote(@Nullable String user) {
            vote = user;
            return this;
        }

        public Builder voters(List<String> users) {
            voters = users;
            return this;
        }

        public Builder stopReplication(boolean stop) {
            stopReplication = stop;
            return this;
        }

        public Builder fillFrom(@Nullable Address sidecar, int joiners) {
            source = sidecar;
            wave = joiners;
            return this;
        }

        public Builder shard(ShardOrder order) {
            shard = order;
            return this;
        }

        public Builder makeRoom(boolean needed) {
            makeRoom = needed;
            return this;
        }

        public Builder hibernate(boolean now) {
            hibernate = now;
            return this;
        }

        public Builder setAside(boolean damaged) {
            setAside = damaged;
            return this;
        }

        public Builder endScript(boolean inTheWay) {
            endScript = inTheWay;
            return this;
        }

        public Builder terminating(boolean deleted) {
            terminating = deleted;
            return this;
        }

        public Assignment build() {
            return new Assignment(
                    podUid,
                    epoch,
                    master,
                    vote,
                    voters,
                    masterSilent,
                    stopReplication,
                    source,
                    wave,
                    tuning,
                    shard,
                    makeRoom,
                    hibernate,
                    setAside,
                    endScript,
                    terminating);
        }
    }

    /**
     * A Redis process. The right to write goes with its {@code run_id}, so a restart loses it.
     *
     * @param term the epoch in which it was chosen
     * @param upstream during an import, whom it follows instead of taking writes
     */
    public record Master(
            Address address,
            Address sidecar,
            String runId,
            long term,
            @Nullable Upstream upstream) {}

    /**
     * A Redis outside the group.
     *
     * @param cuttingOver the user has asked to stop following it, so the next report's lag decides
     */
    public record Upstream(Address address, boolean tls, boolean cuttingOver) {}

    /**
     * The part of the spec that a member applies while it runs.
     *
     * @param users the clients' users, {@code default} among them
     * @param timeoutSeconds see {@link FailoverTimeout#unlessDefault}
     * @param maxmemory null to treat that setting like any other
     */
    public record Tuning(
            TransportPolicy transport,
            int maxLagSeconds,
            List<RedisUser> users,
            Map<String, String> settings,
            @Nullable Integer timeoutSeconds,
            @Nullable Maxmemory maxmemory) {

        public FailoverTimeout timeout() {
            return FailoverTimeout.of(timeoutSeconds);
        }

        public Tuning with(FailoverTimeout timeout) {
            return new Tuning(transport, maxLagSeconds, users, settings, timeout.unlessDefault(), maxmemory);
        }
    }

    /**
     * A member's {@code maxmemory}. It goes below what is in use only when its basis changes.
     *
     * @param peersHold the lowest of the members that have a smaller container, since each must hold all the data
     * @param basis changes with the spec and the container's limit, and not with the rehash guard's raises
     * @param chosen the spec names it, so the container does not call for it
     */
    public record Maxmemory(long bytes, long peersHold, String basis, boolean chosen) {
        public static final String SETTING = "maxmemory";
    }
}
