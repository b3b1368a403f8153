package io.redisclusterplus.wire;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a sidecar last saw of its Redis.
 *
 * @param assignment the assignment it had carried out before it looked
 * @param redis null while Redis does not answer
 * @param ready whole, and within the lag limit
 * @param filling a copy is on its way in
 * @param transport how this Redis process was last filled
 * @param rdmaProblem why that was not RDMA, or why RDMA cannot be used here
 * @param rdmaNote a limit that RDMA works under here
 * @param problem why the last attempt to follow the assignment failed
 * @param tableOpen it publishes a table that a joiner can still read from the start
 * @param rejectedSettings Redis's reason for each setting it refused
 */
public record MemberReport(
        @Nullable Assignment assignment,
        @Nullable RedisState redis,
        boolean ready,
        boolean filling,
        int percent,
        long lagBytes,
        @Nullable Transport transport,
        @Nullable String rdmaProblem,
        @Nullable String rdmaNote,
        @Nullable String problem,
        boolean tableOpen,
        Map<String, String> rejectedSettings) {

    /**
     * One Redis process.
     *
     * @param whole it holds a complete copy, however old
     * @param loading it is loading a snapshot, and may yet end up with the old copy, the new one or none
     * @param linked it is connected to the assigned master
     * @param largerThanTable a snapshot of it would not fit in one table
     */
    public record RedisState(
            String runId,
            boolean master,
            boolean whole,
            boolean loading,
            boolean linked,
            long offset,
            boolean largerThanTable) {}
}
