package io.redisclusterplus.sync.fill.rdma;

import com.ibm.disni.verbs.IbvContext;
import com.ibm.disni.verbs.IbvMr;
import com.ibm.disni.verbs.IbvPd;
import com.ibm.disni.verbs.SVCRegMr;
import java.io.IOException;
import java.lang.foreign.MemorySegment;

/**
 * A registered table. Each has a protection domain to itself, so its key is good only on queue pairs that were made
 * for its own readers.
 */
record Region(IbvPd domain, IbvMr memory) {
    static Region register(IbvContext device, MemorySegment table, Teardown teardown) throws IOException {
        IbvPd domain = device.allocPd();
        teardown.add("ibv_dealloc_pd", domain::deallocPd);
        // The card writes into it when this side reads from another table. No peer may write.
        int access = IbvMr.IBV_ACCESS_LOCAL_WRITE | IbvMr.IBV_ACCESS_REMOTE_READ;
        return new Region(domain, register(domain, table, access, teardown));
    }

    static IbvMr register(IbvPd domain, MemorySegment memory, int access, Teardown teardown) throws IOException {
        SVCRegMr call = domain.regMr(memory.address(), Math.toIntExact(memory.byteSize()), access);
        try {
            IbvMr region = call.execute().getMr();
            teardown.add(() -> region.deregMr().execute().free());
            return region;
        } finally {
            call.free();
        }
    }
}
