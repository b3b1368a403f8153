package io.redisclusterplus.sync.fill.rdma;

import com.ibm.disni.verbs.RdmaCmEvent.EventType;
import com.ibm.disni.verbs.RdmaCmId;
import io.redisclusterplus.sync.fill.table.MappingTable;
import io.redisclusterplus.wire.FailoverTimeout;
import java.io.IOException;
import java.net.InetSocketAddress;

/**
 * The table's side of one reader's connection. Once connected it does nothing: the card answers the reads.
 *
 * <p>It listens on a fresh port, for one connection, from the address that an authenticated member named. At other
 * times nothing listens, so a stranger who guessed the key would have no queue pair to use it on.
 */
public final class RdmaResponder implements AutoCloseable {
    private final Endpoint endpoint;
    private final Region region;
    private final RdmaCmId listener;
    private final InetSocketAddress address;

    private RdmaResponder(Endpoint endpoint, RdmaDevice device, Region region) throws IOException {
        this.endpoint = endpoint;
        this.region = region;
        listener = endpoint.bind(device.address());
        listener.listen(1);
        address = new InetSocketAddress(device.address(), ((InetSocketAddress) listener.getSource()).getPort());
    }

    /** The caller keeps a hold on the table until this is closed. */
    public static RdmaResponder listen(FailoverTimeout timeout, RdmaDevice device, MappingTable table)
            throws IOException {
        Region region = device.regionOf(table);
        Endpoint endpoint = new Endpoint(timeout);
        try {
            return new RdmaResponder(endpoint, device, region);
        } catch (IOException e) {
            endpoint.close();
            throw new RdmaException("cannot listen for RDMA", e);
        }
    }

    public InetSocketAddress address() {
        return address;
    }

    public int key() {
        return region.memory().getRkey();
    }

    public void accept(String readerHost) throws IOException {
        RdmaCmId id = endpoint.own(
                endpoint.expect(EventType.RDMA_CM_EVENT_CONNECT_REQUEST).getConnIdPriv());
        listener.destroyId();
        String caller = id.getDestination() instanceof InetSocketAddress peer
                ? peer.getAddress().getHostAddress()
                : "an unknown address";
        if (!caller.equals(readerHost)) {
            throw new RdmaException("refused an RDMA connection from " + caller + " meant for " + readerHost);
        }
        endpoint.createQueuePair(id, region);
        id.accept(Endpoint.parameters());
        endpoint.expect(EventType.RDMA_CM_EVENT_ESTABLISHED);
    }

    @Override
    public void close() {
        endpoint.close();
    }
}
