package io.redisclusterplus.sync.fill.transport;

import io.redisclusterplus.sync.fill.table.BlockVerifier;
import io.redisclusterplus.sync.fill.table.MappingTable;
import io.redisclusterplus.sync.fill.table.TableHeader;
import io.redisclusterplus.sync.task.BusyTime;
import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.time.Waits;
import io.redisclusterplus.wire.Connection;
import java.io.IOException;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;

/**
 * Copies another process's table into a local one, over either transport.
 *
 * <p>It is told only where the table starts. It reads the header and the address area, then follows the header's
 * {@code published} mark with several reads under way. A byte has the same stream position in both tables, so a copy
 * can be taken up from any other table that still has that position.
 */
final class TableReader {
    private static final int READ_BYTES = 1 << 20;
    private static final int READS_IN_FLIGHT = 4;
    private static final int RELEASE_BYTES = 1 << 20;
    private static final Duration SIGN_OF_LIFE = Duration.ofMillis(500);

    private final Connection connection;
    private final RemoteMemory remote;
    private final long tableAddress;
    private final MappingTable local;
    private final BusyTime linkTime;
    private final Queue<Long> endsOfReads = new ArrayDeque<>();
    private long[] areas = {};
    private long available;
    private long requested;
    private long released;
    private Deadline nextRelease = Deadline.in(SIGN_OF_LIFE);

    TableReader(Connection connection, RemoteMemory remote, long tableAddress, MappingTable local, BusyTime linkTime) {
        this.connection = connection;
        this.remote = remote;
        this.tableAddress = tableAddress;
        this.local = local;
        this.linkTime = linkTime;
        requested = local.published();
        released = requested;
    }

    /** Returns when the local table is complete. */
    void copy() throws IOException {
        readLayout();
        while (!local.complete()) {
            Waits.checkNotStopped();
            postReads();
            if (!endsOfReads.isEmpty()) {
                advanceOldestRead();
            } else if (requested >= available) {
                lookForMore();
            } else if (!local.reserve(requested + nextLength(), SIGN_OF_LIFE)) {
                release();
            }
            if (local.published() - released >= RELEASE_BYTES || nextRelease.passed()) {
                release();
            }
        }
        try {
            release();
        } catch (IOException e) {
            // The copy is whole, so it does not matter that the other side has gone.
        }
    }

    private void readLayout() throws IOException {
        TableHeader header = TableHeader.read(remote.read(tableAddress, TableHeader.BYTES));
        if (!header.snapshot().equals(local.snapshot())) {
            throw new ProtocolException(connection + " offered the table of another snapshot");
        }
        areas = new long[header.areas()];
        remote.read(tableAddress + TableHeader.BYTES, areas.length * Long.BYTES)
                .order(ByteOrder.LITTLE_ENDIAN)
                .asLongBuffer()
                .get(areas);
    }

    private void lookForMore() throws IOException {
        ByteBuffer words = remote.read(tableAddress + TableHeader.PUBLISHED_AT, TableHeader.PUBLISHED_BYTES);
        available = TableHeader.readPublished(words).orElse(available);
        if (available <= requested) {
            remote.pause(requested);
        }
    }

    private int nextLength() {
        return (int) Math.min(available - requested, Math.min(READ_BYTES, TableHeader.leftInArea(requested)));
    }

    private void postReads() throws IOException {
        while (endsOfReads.size() < READS_IN_FLIGHT
                && requested < available
                && local.reserve(requested + nextLength(), Duration.ZERO)) {
            int length = nextLength();
            long area = areas[(int) (requested / TableHeader.AREA_BYTES % areas.length)];
            remote.post(area + requested % TableHeader.AREA_BYTES, requested, length);
            requested += length;
            endsOfReads.add(requested);
        }
    }

    private void advanceOldestRead() throws IOException {
        int missing;
        linkTime.start();
        try {
            missing = remote.awaitOldest();
        } finally {
            linkTime.stop();
        }
        BlockVerifier.publishUpTo(local, missing == 0 ? endsOfReads.remove() : endsOfReads.element() - missing);
    }

    private void release() throws IOException {
        released = local.published();
        new TableRequest(TableRequest.RELEASE, 0, released).send(connection);
        nextRelease = Deadline.in(SIGN_OF_LIFE);
    }
}
