package io.redisclusterplus.sync.fill.table;

import io.redisclusterplus.time.Waits;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A stream of blocks in a ring of data areas, laid out as {@link TableHeader} shows, with one writer and any number
 * of readers.
 *
 * <p>The writer reserves room, fills it and publishes it. Everyone who touches the memory has a {@link Hold}, which
 * guarantees two things: the bytes from its position on are not overwritten, and the memory stays mapped. So a stream
 * longer than the table slides through at the pace of the slowest hold, and closing the table frees it only once the
 * last hold has gone.
 */
public final class MappingTable implements AutoCloseable {
    /** The smallest table: the header and one data area. */
    public static final long MIN_BYTES = TableHeader.DATA_AT + TableHeader.AREA_BYTES;

    /**
     * For a table that slides. It is small enough to reuse its pages at once, which costs far less than new ones, and
     * large enough for joiners that start seconds apart to chain up.
     */
    public static final long WINDOW_DATA_BYTES = 32 << 20;

    public static final long WINDOW_BYTES = WINDOW_DATA_BYTES + TableHeader.DATA_AT;

    private static final long NONE = Long.MAX_VALUE;
    private static final long BATCH_BYTES = 1 << 20;
    private static final Duration LINGER = Duration.ofMillis(4);

    private final TableHeader header;
    private final MemorySegment memory;
    private final ByteBuffer bytes;
    private final Set<Hold> holds = new HashSet<>();
    private final List<Runnable> beforeFree = new ArrayList<>();
    private long wakeBeyond = NONE;
    private long wantedRoom = NONE;
    private long publishedAt = System.nanoTime();
    private boolean streaming;
    private long reserved;
    private long published;
    private boolean complete;
    private @Nullable String closedBecause;

    /** Makes the largest table that takes no more than {@code maxBytes}. */
    public MappingTable(SnapshotId snapshot, long maxBytes) throws IOException {
        header = new TableHeader(snapshot, (int) (capacityWithin(maxBytes) / TableHeader.AREA_BYTES));
        memory = AnonymousMemory.map(TableHeader.DATA_AT + capacity());
        bytes = memory.asByteBuffer().order(ByteOrder.LITTLE_ENDIAN);
        header.write(bytes, memory.address());
    }

    /** How much of a stream a table of at most {@code maxBytes} holds at once. */
    public static long capacityWithin(long maxBytes) {
        long areas = (maxBytes - TableHeader.DATA_AT) / TableHeader.AREA_BYTES;
        return (long) Math.clamp(areas, 1, TableHeader.MAX_AREAS) * TableHeader.AREA_BYTES;
    }

    public SnapshotId snapshot() {
        return header.snapshot();
    }

    public long capacity() {
        return (long) header.areas() * TableHeader.AREA_BYTES;
    }

    /** All of the table, header included. */
    public MemorySegment memory() {
        return memory;
    }

    public long addressOf(long position) {
        return memory.address() + TableHeader.DATA_AT + position % capacity();
    }

    /** Bytes of the stream that lie in one data area. */
    public ByteBuffer slice(long position, int length) {
        return bytes.slice((int) (TableHeader.DATA_AT + position % capacity()), length)
                .order(ByteOrder.LITTLE_ENDIAN);
    }

    /** Takes the room up to {@code end} for the writer, if the readers leave it within {@code wait}. */
    public synchronized boolean reserve(long end, Duration wait) throws IOException {
        wantedRoom = end;
        Waits.until(this, wait, () -> closedBecause != null || hasRoomFor(end));
        wantedRoom = NONE;
        checkOpen();
        if (!hasRoomFor(end)) {
            return false;
        }
        reserved = Math.max(reserved, end);
        return true;
    }

    private boolean hasRoomFor(long end) {
        for (Hold hold : holds) {
            if (hold.position < end - capacity()) {
                return false;
            }
        }
        return true;
    }

    synchronized void publish(long end, boolean last) {
        TableHeader.writePublished(bytes, end);
        published = end;
        complete = last;
        long now = System.nanoTime();
        streaming = now - publishedAt < LINGER.toNanos() / 4;
        publishedAt = now;
        if (last || end > wakeBeyond) {
            wakeBeyond = NONE;
            notifyAll();
        }
    }

    public synchronized long published() {
        return published;
    }

    /** Whether the last block has been published. */
    public synchronized boolean complete() {
        return complete;
    }

    /** The first position that is still in the table. */
    public synchronized long oldest() {
        return Math.max(0, reserved - capacity());
    }

    /** Waits at most {@code wait} for bytes beyond {@code position}, and returns how much is published. */
    public synchronized long awaitBeyond(long position, Duration wait) throws IOException {
        Waits.until(this, wait, () -> isBeyond(position));
        checkOpen();
        return published;
    }

    /** The same, but blocks that come quickly are let gather, since a wake-up costs more than a block does. */
    public synchronized long awaitBatchBeyond(long position, Duration wait) throws IOException {
        if (published <= position && streaming) {
            Waits.until(this, LINGER, () -> complete || isBeyond(position + BATCH_BYTES));
        }
        return awaitBeyond(position, wait);
    }

    /** Whether more than {@code position} is published. If not, asks to be woken when it is. */
    private boolean isBeyond(long position) {
        if (closedBecause != null || published > position) {
            return true;
        }
        wakeBeyond = Math.min(wakeBeyond, position);
        return false;
    }

    public synchronized Hold hold(long position) throws IOException {
        checkOpen();
        if (position < oldest()) {
            throw new IOException("the table has slid past byte " + position);
        }
        Hold hold = new Hold(position);
        holds.add(hold);
        return hold;
    }

    /** A hold that keeps the memory mapped and no bytes in it, as the writer needs. */
    public Hold keepMapped() throws IOException {
        return hold(Long.MAX_VALUE);
    }

    /** Waits at most {@code wait} for every hold to go. */
    public synchronized void awaitUnused(Duration wait) throws InterruptedIOException {
        Waits.until(this, wait, holds::isEmpty);
    }

    /** Runs {@code action} just before the memory is unmapped. The caller has a hold. */
    public synchronized void beforeFree(Runnable action) {
        beforeFree.add(action);
    }

    public synchronized boolean isOpen() {
        return closedBecause == null;
    }

    /** Fails with the reason the table was closed for, if it was. */
    public synchronized void checkOpen() throws IOException {
        if (closedBecause != null) {
            throw new IOException(closedBecause);
        }
    }

    /** Ends every wait and all further use with {@code reason}. */
    public synchronized void close(String reason) {
        if (closedBecause == null) {
            closedBecause = reason;
            freeIfUnused();
        }
    }

    @Override
    public void close() {
        close("the table was withdrawn");
    }

    private void freeIfUnused() {
        notifyAll();
        if (closedBecause != null && holds.isEmpty()) {
            beforeFree.forEach(Runnable::run);
            AnonymousMemory.unmap(memory);
        }
    }

    /** One user's claim on the table. */
    public final class Hold implements AutoCloseable {
        private long position;

        private Hold(long position) {
            this.position = position;
        }

        /** Gives up the bytes before {@code to}. */
        public void advance(long to) {
            synchronized (MappingTable.this) {
                if (to > position) {
                    position = to;
                    if (wantedRoom != NONE && hasRoomFor(wantedRoom)) {
                        MappingTable.this.notifyAll();
                    }
                }
            }
        }

        @Override
        public void close() {
            synchronized (MappingTable.this) {
                if (holds.remove(this)) {
                    freeIfUnused();
                }
            }
        }
    }
}
