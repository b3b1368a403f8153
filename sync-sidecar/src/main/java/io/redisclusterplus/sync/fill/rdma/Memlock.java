package io.redisclusterplus.sync.fill.rdma;

import io.redisclusterplus.sync.fill.table.MappingTable;
import io.redisclusterplus.text.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * How much memory this process may register. Registering pins pages, which counts against {@code RLIMIT_MEMLOCK}
 * unless the process has {@code CAP_IPC_LOCK}. A container that is not root does not get that capability even when it
 * is listed, so the effective set is what counts.
 */
record Memlock(long limit) {
    static final String REMEDY = "Raise the memlock limit, or set spec.sync.rdma.lockMemory to true";

    /** Real cards pin their queues too. */
    private static final long FOR_QUEUES = 1 << 20;

    private static final int CAP_IPC_LOCK = 14;
    private static final Pattern LIMIT = Pattern.compile("Max locked memory\\s+(\\d+)");
    private static final Pattern CAPABILITIES = Pattern.compile("CapEff:\\s+(\\p{XDigit}+)");

    static Memlock ofThisProcess() throws IOException {
        return parse(Files.readString(Path.of("/proc/self/limits")), Files.readString(Path.of("/proc/self/status")));
    }

    static Memlock parse(String limits, String status) {
        Matcher capabilities = CAPABILITIES.matcher(status);
        boolean exempt =
                capabilities.find() && (Long.parseUnsignedLong(capabilities.group(1), 16) >> CAP_IPC_LOCK & 1) == 1;
        Matcher limit = LIMIT.matcher(limits);
        return new Memlock(!exempt && limit.find() ? Long.parseLong(limit.group(1)) : Long.MAX_VALUE);
    }

    long forTables() {
        return limit - FOR_QUEUES;
    }

    void requireRoomForATable() throws RdmaException {
        if (forTables() < MappingTable.MIN_BYTES) {
            throw new RdmaException("memlock is " + Text.size(limit) + " and the smallest table needs "
                    + Text.size(MappingTable.MIN_BYTES + FOR_QUEUES) + ". " + REMEDY);
        }
    }

    /** What the limit costs a table of that size, if anything. */
    Optional<String> effectOn(long tableBytes) {
        return MappingTable.capacityWithin(forTables()) >= MappingTable.capacityWithin(tableBytes)
                ? Optional.empty()
                : Optional.of("memlock is " + Text.size(limit) + ", so the table is cut from " + Text.size(tableBytes)
                        + " to " + Text.size(MappingTable.capacityWithin(forTables())) + " and slides. " + REMEDY);
    }
}
