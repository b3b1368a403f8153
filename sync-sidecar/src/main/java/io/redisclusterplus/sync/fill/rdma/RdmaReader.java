package io.redisclusterplus.sync.fill.rdma;

import com.ibm.disni.verbs.IbvCQ;
import com.ibm.disni.verbs.IbvMr;
import com.ibm.disni.verbs.IbvSendWR;
import com.ibm.disni.verbs.IbvSge;
import com.ibm.disni.verbs.IbvWC;
import com.ibm.disni.verbs.RdmaCmEvent.EventType;
import com.ibm.disni.verbs.RdmaCmId;
import com.ibm.disni.verbs.SVCPollCq;
import com.ibm.disni.verbs.SVCPostSend;
import com.ibm.disni.verbs.SVCReqNotify;
import io.redisclusterplus.sync.fill.table.MappingTable;
import io.redisclusterplus.sync.fill.table.TableHeader;
import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.time.Waits;
import io.redisclusterplus.wire.FailoverTimeout;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.List;

/**
 * Posts RDMA READs that land directly in a local table, which is registered once and reused lap after lap. Reads
 * complete in the order they were posted.
 */
public final class RdmaReader implements AutoCloseable {

    private final Endpoint endpoint;
    private final int tableKey;
    private final MemorySegment scratch;
    private final int scratchKey;
    private final IbvCQ completions;
    private final IbvWC[] completion = {new IbvWC()};
    private final SVCPostSend post;
    private final SVCPollCq poll;
    private final SVCReqNotify notify;

    private RdmaReader(Endpoint endpoint, RdmaDevice device, Region region, InetSocketAddress peer, int remoteKey)
            throws IOException {
        this.endpoint = endpoint;
        Teardown teardown = endpoint.teardown();
        tableKey = region.memory().getLkey();
        Arena arena = Arena.ofConfined();
        teardown.add(arena);
        scratch = arena.allocate(TableHeader.DATA_AT, Long.BYTES);
        scratchKey = Region.register(region.domain(), scratch, IbvMr.IBV_ACCESS_LOCAL_WRITE, teardown)
                .getLkey();

        int timeout = (int) endpoint.patience().toMillis() / 2;
        RdmaCmId id = endpoint.bind(device.address());
        id.resolveAddr(null, peer, timeout);
        endpoint.expect(EventType.RDMA_CM_EVENT_ADDR_RESOLVED);
        id.resolveRoute(timeout);
        endpoint.expect(EventType.RDMA_CM_EVENT_ROUTE_RESOLVED);
        completions = endpoint.createQueuePair(id, region);
        id.connect(Endpoint.parameters());
        endpoint.expect(EventType.RDMA_CM_EVENT_ESTABLISHED);

        post = id.getQp().postSend(List.of(readRequest(remoteKey)), null);
        teardown.add(post::free);
        poll = completions.poll(completion, 1);
        teardown.add(poll::free);
        notify = completions.reqNotification(false);
    }

    /** The caller keeps a hold on {@code local} until this is closed. */
    public static RdmaReader connect(
            FailoverTimeout timeout, RdmaDevice device, MappingTable local, InetSocketAddress peer, int remoteKey)
            throws IOException {
        Region region = device.regionOf(local);
        Endpoint endpoint = new Endpoint(timeout);
        try {
            return new RdmaReader(endpoint, device, region, peer, remoteKey);
        } catch (IOException e) {
            endpoint.close();
            Waits.checkNotStopped();
            throw new RdmaException("cannot connect to " + peer.getHostString() + " by RDMA", e);
        }
    }

    private static IbvSendWR readRequest(int remoteKey) {
        IbvSendWR request = new IbvSendWR();
        request.setOpcode(IbvSendWR.IBV_WR_RDMA_READ);
        request.setSend_flags(IbvSendWR.IBV_SEND_SIGNALED);
        request.getSg_list().add(new IbvSge());
        request.setNum_sge(1);
        request.getRdma().setRkey(remoteKey);
        return request;
    }

    /** Starts a read into the local table. */
    public void post(long remoteAddress, long localAddress, int length) throws IOException {
        post(remoteAddress, localAddress, length, tableKey);
    }

    /** Reads a few bytes while nothing else is under way. They are good until the next call. */
    public ByteBuffer read(long remoteAddress, int length) throws IOException {
        post(remoteAddress, scratch.address(), length, scratchKey);
        complete();
        return scratch.asSlice(0, length).asByteBuffer();
    }

    private void post(long remoteAddress, long localAddress, int length, int localKey) throws IOException {
        SVCPostSend.SendWRMod request = post.getWrMod(0);
        request.getRdmaMod().setRemote_addr(remoteAddress);
        SVCPostSend.SgeMod target = request.getSgeMod(0);
        target.setAddr(localAddress);
        target.setLength(length);
        target.setLkey(localKey);
        try {
            post.execute();
        } catch (IOException e) {
            throw new RdmaException("cannot start an RDMA read", e);
        }
    }

    /** Waits for the oldest read under way. */
    public void complete() throws IOException {
        Deadline deadline = Deadline.in(endpoint.patience());
        while (poll.execute().getPolls() == 0) {
            // A read that completes before the queue is armed raises no event, so look once more before sleeping.
            notify.execute();
            if (poll.execute().getPolls() > 0) {
                break;
            }
            completions.getChannel().getCqEvent(completions, Endpoint.SLICE_MILLIS);
            Waits.checkNotStopped();
            if (deadline.passed()) {
                throw new RdmaException(
                        "an RDMA read took more than " + endpoint.patience().toSeconds() + " s");
            }
        }
        int status = completion[0].getStatus();
        if (status != 0) {
            IbvWC.IbvWcStatus[] known = IbvWC.IbvWcStatus.values();
            throw new RdmaException("an RDMA read ended with " + (status < known.length ? known[status] : status));
        }
    }

    @Override
    public void close() {
        endpoint.close();
    }
}
