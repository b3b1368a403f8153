package io.redisclusterplus.sync.fill.table;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.OptionalLong;

/**
 * The start of a table, format version 1. Numbers are little-endian.
 *
 * <pre>
 *    0  magic "RCPTABLE"            32  replication id (40 bytes)
 *    8  format version (4)          72  replication offset (8)
 *   12  bytes in a data area (4)    80  CRC-32 of bytes 0 to 79 (4)
 *   16  generation (8)              88  published (8)
 *   24  number of data areas (4)    96  published, every bit inverted (8)
 *  128  address area: 8 bytes for each data area; entry i is the address of area i
 * 8192  data areas
 * </pre>
 *
 * Byte {@code p} of the stream of blocks is in area {@code p / areaBytes % areas}. The table's one writer sets all
 * of this before any reader comes, and afterwards changes only the two {@code published} words. A network card may
 * read them half written; then they do not match, and the reader looks again.
 */
public record TableHeader(SnapshotId snapshot, int areas) {
    public static final int FORMAT_VERSION = 1;
    public static final int AREA_BYTES = 4 << 20;
    public static final int BYTES = 128;
    public static final int PUBLISHED_AT = 88;
    public static final int PUBLISHED_BYTES = 16;
    public static final int DATA_AT = 8192;

    /** DiSNI registers less than 2 GiB as one region. */
    static final int MAX_AREAS = 511;

    private static final long MAGIC = 0x454c424154504352L;
    private static final int CHECKED_BYTES = 80;

    void write(ByteBuffer table, long address) {
        table.putLong(0, MAGIC)
                .putInt(8, FORMAT_VERSION)
                .putInt(12, AREA_BYTES)
                .putLong(16, snapshot.generation())
                .putInt(24, areas)
                .put(32, Arrays.copyOf(snapshot.replicationId().getBytes(US_ASCII), 40))
                .putLong(72, snapshot.offset())
                .putInt(CHECKED_BYTES, Block.checksum(table.slice(0, CHECKED_BYTES)));
        writePublished(table, 0);
        for (int area = 0; area < areas; area++) {
            table.putLong(BYTES + area * Long.BYTES, address + DATA_AT + (long) area * AREA_BYTES);
        }
    }

    static void writePublished(ByteBuffer table, long published) {
        VarHandle.releaseFence();
        table.putLong(PUBLISHED_AT, published).putLong(PUBLISHED_AT + Long.BYTES, ~published);
    }

    /** Reads the two {@code published} words; empty when they were caught half written. */
    public static OptionalLong readPublished(ByteBuffer words) {
        long published = words.order(ByteOrder.LITTLE_ENDIAN).getLong(0);
        return published == ~words.getLong(Long.BYTES) ? OptionalLong.of(published) : OptionalLong.empty();
    }

    public static TableHeader read(ByteBuffer header) throws CorruptTableException {
        if (header.order(ByteOrder.LITTLE_ENDIAN).getLong(0) != MAGIC) {
            throw new CorruptTableException("the table does not start with its magic number");
        }
        if (header.getInt(8) != FORMAT_VERSION) {
            throw new CorruptTableException("the table has format version " + header.getInt(8)
                    + ", and this rcp-sync reads version " + FORMAT_VERSION + ". Upgrade it");
        }
        int areas = header.getInt(24);
        if (header.getInt(CHECKED_BYTES) != Block.checksum(header.slice(0, CHECKED_BYTES))) {
            throw new CorruptTableException("the table's header has a bad checksum");
        }
        if (header.getInt(12) != AREA_BYTES || areas < 1 || areas > MAX_AREAS) {
            throw new CorruptTableException("the table claims " + areas + " areas of " + header.getInt(12) + " bytes");
        }
        byte[] id = new byte[40];
        header.get(32, id);
        return new TableHeader(new SnapshotId(header.getLong(16), new String(id, US_ASCII), header.getLong(72)), areas);
    }

    /** How many bytes from {@code position} on lie in the same data area. */
    public static int leftInArea(long position) {
        return (int) (AREA_BYTES - position % AREA_BYTES);
    }
}
