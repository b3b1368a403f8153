package io.redisclusterplus.wire;

import io.soabase.recordbuilder.core.RecordBuilder;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the operator wants of one member. The answer is a {@link MemberReport}.
 *
 * @param podUid the pod this is meant for, since addresses are reused
 * @param epoch a member refuses a lower one than it has seen
 * @param master the one process that may accept writes, or null while none may
 * @param vote the Redis user under which this member renews the write lease, if it is a voter
 * @param voters the users of all voters; the master writes only while each renews the write lease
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
@RecordBuilder
@RecordBuilder.Options(enableWither = false, addClassRetainedGenerated = true)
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

    /** This assignment as a sidecar of that {@link Protocol} reads it. */
    public Assignment forProtocol(int protocol) {
        return Protocol.asKnownTo(protocol, this);
    }

    /** Starts an assignment that names no master and orders nothing. */
    public static AssignmentBuilder to(String podUid, long epoch, Tuning tuning) {
        return AssignmentBuilder.builder()
                .podUid(podUid)
                .epoch(epoch)
                .tuning(tuning)
                .voters(List.of())
                .wave(1);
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
