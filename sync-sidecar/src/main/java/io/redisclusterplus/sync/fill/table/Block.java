package io.redisclusterplus.sync.fill.table;

import java.nio.ByteBuffer;
import java.util.zip.CRC32;

/**
 * A checked piece of the snapshot. Blocks follow each other without gaps, and none crosses the end of a data area.
 *
 * <pre>
 *  0  CRC-32 of the rest of the block (4)    16  the block's own position in the stream (8)
 *  4  kind (4)                                24  the table's generation (8)
 *  8  bytes of payload (4)                    32  payload
 * 12  bytes once decoded (4)
 * </pre>
 *
 * Position and generation are under the checksum, so what an earlier lap or table left in memory never passes.
 */
record Block(Kind kind, int storedBytes, int rawBytes) {
    static final int HEADER_BYTES = 32;

    /** A relay passes on whole blocks, so this sets the delay of each hop: 10 ms at 100 Mbit/s. */
    static final int MAX_RAW_BYTES = 128 << 10;

    /** Stored by ordinal: only add at the end. */
    enum Kind {
        RAW,
        ZSTD,
        /** Fills the end of a data area. */
        PADDING,
        END
    }

    int length() {
        return HEADER_BYTES + storedBytes;
    }

    /** Completes a block whose payload is in place. */
    @SuppressWarnings("EnumOrdinal")
    void seal(MappingTable table, long position) {
        ByteBuffer bytes = table.slice(position, length());
        bytes.putInt(4, kind.ordinal())
                .putInt(8, storedBytes)
                .putInt(12, rawBytes)
                .putLong(16, position)
                .putLong(24, table.snapshot().generation())
                .putInt(0, checksum(bytes.slice(4, length() - 4)));
    }

    /** Reads a block's header, and checks all that can be checked without its payload. */
    static Block at(MappingTable table, long position) throws CorruptTableException {
        int room = TableHeader.leftInArea(position) - HEADER_BYTES;
        if (room < 0) {
            throw damaged(position);
        }
        ByteBuffer header = table.slice(position, HEADER_BYTES);
        int kind = header.getInt(4);
        int stored = header.getInt(8);
        int raw = header.getInt(12);
        if (Integer.compareUnsigned(kind, Kind.values().length) >= 0
                || Integer.compareUnsigned(stored, Math.min(room, MAX_RAW_BYTES)) > 0
                || Integer.compareUnsigned(raw, MAX_RAW_BYTES) > 0
                || header.getLong(16) != position
                || header.getLong(24) != table.snapshot().generation()) {
            throw damaged(position);
        }
        return new Block(Kind.values()[kind], stored, raw);
    }

    void verify(MappingTable table, long position) throws CorruptTableException {
        ByteBuffer bytes = table.slice(position, length());
        if (bytes.getInt(0) != checksum(bytes.slice(4, length() - 4))) {
            throw damaged(position);
        }
    }

    private static CorruptTableException damaged(long position) {
        return new CorruptTableException("the block at byte " + position + " of the table has a bad checksum");
    }

    /** Java computes CRC-32, unlike CRC-32C, with the processor's help even before its optimising compiler has run. */
    static int checksum(ByteBuffer bytes) {
        CRC32 crc = new CRC32();
        crc.update(bytes);
        return (int) crc.getValue();
    }
}
