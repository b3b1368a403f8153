package io.redisclusterplus.sync.fill.transport;

import io.redisclusterplus.sync.fill.table.MappingTable;
import io.redisclusterplus.wire.Connection;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Queue;

/** Reads that the other side's CPU answers, over the link itself. */
final class TcpMemory implements RemoteMemory {
    /** A block, so that a relay on a slow link passes each on without waiting for the rest of a read. */
    private static final int LEAST_PART = 128 << 10;

    private final Connection connection;
    private final MappingTable local;
    private final Queue<ByteBuffer> posted = new ArrayDeque<>();

    TcpMemory(Connection connection, MappingTable local) {
        this.connection = connection;
        this.local = local;
    }

    @Override
    public ByteBuffer read(long address, int length) throws IOException {
        new TableRequest(TableRequest.READ, length, address).send(connection);
        return ByteBuffer.wrap(connection.read(length));
    }

    @Override
    public void post(long address, long position, int length) throws IOException {
        new TableRequest(TableRequest.READ, length, address).send(connection);
        posted.add(local.slice(position, length));
    }

    @Override
    public int awaitOldest() throws IOException {
        ByteBuffer oldest = posted.element();
        int enough = Math.max(0, oldest.remaining() - LEAST_PART);
        while (oldest.remaining() > enough) {
            connection.readSome(oldest);
        }
        if (!oldest.hasRemaining()) {
            posted.remove();
        }
        return oldest.remaining();
    }

    @Override
    public void pause(long position) throws IOException {
        new TableRequest(TableRequest.AWAIT, 0, position).send(connection);
    }

    @Override
    public void close() {
        posted.clear();
    }
}
