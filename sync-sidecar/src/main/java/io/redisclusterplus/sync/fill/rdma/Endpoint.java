package io.redisclusterplus.sync.fill.rdma;

import com.ibm.disni.verbs.IbvCQ;
import com.ibm.disni.verbs.IbvCompChannel;
import com.ibm.disni.verbs.IbvContext;
import com.ibm.disni.verbs.IbvQP;
import com.ibm.disni.verbs.IbvQPInitAttr;
import com.ibm.disni.verbs.RdmaCm;
import com.ibm.disni.verbs.RdmaCmEvent;
import com.ibm.disni.verbs.RdmaCmEvent.EventType;
import com.ibm.disni.verbs.RdmaCmId;
import com.ibm.disni.verbs.RdmaConnParam;
import com.ibm.disni.verbs.RdmaEventChannel;
import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.time.Waits;
import io.redisclusterplus.wire.FailoverTimeout;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;

/** One end of one connection, with an event channel of its own. One thread makes it, uses it and closes it. */
final class Endpoint implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofSeconds(10);
    static final int MAX_READS = 16;

    /** Native waits ignore interrupts, so they are kept this short. */
    static final int SLICE_MILLIS = 100;

    private final Teardown teardown = new Teardown();
    private final RdmaEventChannel events;

    private final Duration patience;

    Endpoint(FailoverTimeout timeout) throws IOException {
        patience = timeout.stretch(PATIENCE);
        events = RdmaEventChannel.createEventChannel();
        teardown.add("rdma_destroy_event_channel", events::destroyEventChannel);
    }

    /** How long to wait for a step of connecting, or for a read. */
    Duration patience() {
        return patience;
    }

    Teardown teardown() {
        return teardown;
    }

    /** A new identifier on a free port of that address. */
    RdmaCmId bind(InetAddress address) throws IOException {
        RdmaCmId id = own(events.createId(RdmaCm.RDMA_PS_TCP));
        id.bindAddr(new InetSocketAddress(address, 0));
        return id;
    }

    RdmaCmId own(RdmaCmId id) {
        teardown.add("rdma_destroy_id", () -> id.isOpen() ? id.destroyId() : 0);
        return id;
    }

    /** Gives {@code id} a queue pair in the region's domain, and returns its completion queue. */
    IbvCQ createQueuePair(RdmaCmId id, Region region) throws IOException {
        IbvContext device = region.domain().getContext();
        IbvCompChannel channel = device.createCompChannel();
        teardown.add("ibv_destroy_comp_channel", channel::destroyCompChannel);
        IbvCQ completions = device.createCQ(channel, 2 * MAX_READS, 0);
        teardown.add("ibv_destroy_cq", completions::destroyCQ);

        IbvQPInitAttr wanted = new IbvQPInitAttr();
        wanted.setQp_type(IbvQP.IBV_QPT_RC);
        wanted.setSend_cq(completions);
        wanted.setRecv_cq(completions);
        wanted.cap().setMax_send_wr(MAX_READS);
        wanted.cap().setMax_recv_wr(1);
        id.createQP(region.domain(), wanted);
        teardown.add("rdma_destroy_qp", id::destroyQP);
        teardown.add(id::disconnect);
        return completions;
    }

    static RdmaConnParam parameters() throws IOException {
        RdmaConnParam parameters = new RdmaConnParam();
        parameters.setRetry_count((byte) 7);
        parameters.setRnr_retry_count((byte) 6);
        return parameters;
    }

    @SuppressWarnings("EnumOrdinal") // DiSNI's enum mirrors the C one, in order.
    RdmaCmEvent expect(EventType wanted) throws IOException {
        Deadline deadline = Deadline.in(patience);
        while (!deadline.passed()) {
            Waits.checkNotStopped();
            RdmaCmEvent event = events.getCmEvent(SLICE_MILLIS);
            if (event != null && event.getEvent() == wanted.ordinal()) {
                return event;
            }
            if (event != null) {
                int type = event.getEvent();
                if (type == EventType.RDMA_CM_EVENT_CONNECT_REQUEST.ordinal()) {
                    own(event.getConnIdPriv());
                }
                throw new IOException("got " + (type < EventType.values().length ? EventType.values()[type] : type));
            }
        }
        throw new IOException("no " + wanted + " within " + patience.toSeconds() + " s");
    }

    @Override
    public void close() {
        teardown.close();
    }
}
