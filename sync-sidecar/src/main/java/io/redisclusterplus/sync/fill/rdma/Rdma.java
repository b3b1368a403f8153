package io.redisclusterplus.sync.fill.rdma;

import io.redisclusterplus.text.Text;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** This machine's RDMA device, or the reason it has none that works. Looked for once, at start. */
public sealed interface Rdma {
    /** A device that is ready. */
    record Available(RdmaDevice device) implements Rdma {}

    /** No device, and why. */
    record Unavailable(String reason) implements Rdma {}

    /**
     * Opens the device that owns an address.
     *
     * @param only the address to use, or null for the first one that has a device
     * @param lastResort tried after all others: in a pod with a second network, RDMA is on that one
     */
    static Rdma find(@Nullable String only, @Nullable String lastResort) {
        if (!Files.exists(Path.of("/dev/infiniband/rdma_cm"))) {
            return new Unavailable("there is no RDMA device (/dev/infiniband/rdma_cm is missing)");
        }
        try {
            Memlock memlock = Memlock.ofThisProcess();
            memlock.requireRoomForATable();
            List<String> failures = new ArrayList<>();
            for (InetAddress address : only != null ? List.of(InetAddress.getByName(only)) : ownAddresses(lastResort)) {
                try {
                    return new Available(RdmaDevice.at(address, memlock));
                } catch (IOException e) {
                    failures.add(address.getHostAddress() + ": " + e.getMessage());
                }
            }
            return new Unavailable("no IPv4 address here belongs to an RDMA device " + failures
                    + ". In a pod, set spec.sync.rdma.network");
        } catch (IOException e) {
            return new Unavailable(Text.reason(e));
        } catch (LinkageError e) {
            return new Unavailable("libdisni.so does not load; are libibverbs and librdmacm installed? " + e);
        }
    }

    private static List<InetAddress> ownAddresses(@Nullable String last) throws IOException {
        return NetworkInterface.networkInterfaces()
                .flatMap(NetworkInterface::inetAddresses)
                .filter(address -> address instanceof Inet4Address && !address.isLoopbackAddress())
                .sorted(Comparator.comparing(address -> address.getHostAddress().equals(last)))
                .toList();
    }

    /** The words in which every message says that RDMA cannot be used. */
    static String unavailable(String reason) {
        return "RDMA is unavailable: " + reason;
    }

    default RdmaDevice require() throws RdmaException {
        return switch (this) {
            case Available(RdmaDevice device) -> device;
            case Unavailable(String reason) -> throw new RdmaException(reason);
        };
    }

    /** The size of a table that may have to be registered: {@code wanted}, or less if memlock says so. */
    default long fit(long wanted) {
        return this instanceof Available(RdmaDevice device)
                ? Math.min(wanted, device.memlock().forTables())
                : wanted;
    }

    /** A limit that tables of that size meet here. */
    default Optional<String> note(long tableBytes) {
        return this instanceof Available(RdmaDevice device) ? device.memlock().effectOn(tableBytes) : Optional.empty();
    }

    default Optional<String> problem() {
        return this instanceof Unavailable(String reason) ? Optional.of(reason) : Optional.empty();
    }
}
