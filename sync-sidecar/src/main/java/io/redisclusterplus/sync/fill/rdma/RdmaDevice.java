package io.redisclusterplus.sync.fill.rdma;

import com.ibm.disni.verbs.IbvContext;
import io.redisclusterplus.sync.fill.table.MappingTable;
import io.redisclusterplus.text.Text;
import io.redisclusterplus.wire.FailoverTimeout;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** An RDMA device, known by one of its IPv4 addresses, and the tables registered with it. */
public final class RdmaDevice {
    private final InetAddress address;
    private final IbvContext context;
    private final Memlock memlock;
    private final Map<MappingTable, Region> regions = new ConcurrentHashMap<>();

    private RdmaDevice(InetAddress address, IbvContext context, Memlock memlock) {
        this.address = address;
        this.context = context;
        this.memlock = memlock;
    }

    static RdmaDevice at(InetAddress address, Memlock memlock) throws IOException {
        if (!(address instanceof Inet4Address)) {
            throw new IOException("DiSNI supports IPv4 only");
        }
        // On success this stays open for the life of the process, which keeps the device's context valid.
        Endpoint anchor = new Endpoint(FailoverTimeout.DEFAULT);
        try {
            return new RdmaDevice(address, anchor.bind(address).getVerbs(), memlock);
        } catch (IOException e) {
            anchor.close();
            throw e;
        }
    }

    public InetAddress address() {
        return address;
    }

    Memlock memlock() {
        return memlock;
    }

    /** Registers a table the first time it is needed, until it is freed. The caller has a hold on it. */
    synchronized Region regionOf(MappingTable table) throws RdmaException {
        Region region = regions.get(table);
        if (region != null) {
            return region;
        }
        Teardown teardown = new Teardown();
        try {
            region = Region.register(context, table.memory(), teardown);
        } catch (IOException e) {
            teardown.close();
            String hint = memlock.effectOn(table.memory().byteSize()).isEmpty()
                    ? ""
                    : " when memlock is " + Text.size(memlock.limit());
            throw new RdmaException("cannot register a table of " + Text.size(table.capacity()) + hint, e);
        }
        regions.put(table, region);
        teardown.add(() -> regions.remove(table));
        table.beforeFree(teardown::close);
        return region;
    }
}
