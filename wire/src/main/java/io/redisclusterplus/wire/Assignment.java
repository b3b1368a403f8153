package io.redisclusterplus.wire;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the operator wants of one member. The answer is a {@link MemberReport}.
 *
 * @param podUid the pod this is meant for, since addresses are reused
 * @param epoch rises whenever the master changes; a member refuses a lower one than it has seen
 * @param master the one process that may accept writes, or null while none may
 * @param masterLost the operator cannot reach the master, so a replica that cannot either is missing no writes
 * @param source the sidecar to fill from, or null to wait
 * @param wave how many members are being filled together
 * @param passwordHash the SHA-256 of the clients' password
 * @param settings Redis settings to apply while it runs
 */
public record Assignment(
        String podUid,
        long epoch,
        @Nullable Master master,
        boolean masterLost,
        @Nullable Address source,
        int wave,
        TransportPolicy transport,
        int maxLagSeconds,
        String passwordHash,
        Map<String, String> settings) {

    /** A Redis process. The right to write goes with its {@code run_id}, so a restart loses it. */
    public record Master(Address address, String runId) {}
}
