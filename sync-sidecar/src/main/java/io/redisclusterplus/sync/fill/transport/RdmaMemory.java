package io.redisclusterplus.sync.fill.transport;

import io.redisclusterplus.sync.fill.rdma.RdmaReader;
import io.redisclusterplus.sync.fill.table.MappingTable;
import io.redisclusterplus.time.Waits;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;

/** Reads that the other side's card answers. Even waiting for more data costs its CPU nothing. */
record RdmaMemory(RdmaReader reader, MappingTable local) implements RemoteMemory {
    private static final Duration POLL = Duration.ofMillis(1);

    @Override
    public ByteBuffer read(long address, int length) throws IOException {
        return reader.read(address, length);
    }

    @Override
    public void post(long address, long position, int length) throws IOException {
        reader.post(address, local.addressOf(position), length);
    }

    @Override
    public int awaitOldest() throws IOException {
        reader.complete();
        return 0;
    }

    @Override
    public void pause(long position) throws IOException {
        Waits.sleep(POLL);
    }

    @Override
    public void close() {
        reader.close();
    }
}
