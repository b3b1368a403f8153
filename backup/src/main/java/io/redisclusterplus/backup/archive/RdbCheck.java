package io.redisclusterplus.backup.archive;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.stream.LongStream;

/**
 * Checks an RDB as it goes by, as far as one can without knowing its types: the magic word, the end marker, and
 * the CRC-64 in its last eight bytes. So a snapshot that was damaged before it was hashed never becomes a backup.
 */
final class RdbCheck {
    /** Jones's polynomial, reflected. */
    private static final long POLYNOMIAL = 0x95AC9329AC4BC9B5L;

    private static final long[] TABLE =
            LongStream.range(0, 256).map(RdbCheck::remainder).toArray();
    private static final int EDGE_BYTES = 9;
    private static final byte END = (byte) 0xFF;

    private final ByteBuffer head = ByteBuffer.allocate(EDGE_BYTES);
    private final byte[] tail = new byte[EDGE_BYTES];
    private long crc;

    private static long remainder(long octet) {
        long value = octet;
        for (int bit = 0; bit < Byte.SIZE; bit++) {
            value = (value >>> 1) ^ ((value & 1) * POLYNOMIAL);
        }
        return value;
    }

    void update(byte[] bytes, int length) {
        head.put(bytes, 0, Math.min(length, head.remaining()));
        int fresh = Math.min(length, EDGE_BYTES);
        System.arraycopy(tail, fresh, tail, 0, EDGE_BYTES - fresh);
        System.arraycopy(bytes, length - fresh, tail, EDGE_BYTES - fresh, fresh);
        long value = crc;
        for (int i = 0; i < length; i++) {
            value = TABLE[(int) (value ^ bytes[i]) & 0xFF] ^ (value >>> Byte.SIZE);
        }
        crc = value;
    }

    /** Bytes followed by their own CRC have the CRC zero. With {@code rdbchecksum no}, Redis writes zeros instead. */
    void finish() throws IOException {
        boolean unchecked = ByteBuffer.wrap(tail).getLong(1) == 0;
        if (!new String(head.array(), US_ASCII).matches("REDIS\\d{4}|VALKEY\\d{3}")
                || tail[0] != END
                || (crc != 0 && !unchecked)) {
            throw new IOException("the snapshot was damaged on its way from Redis");
        }
    }
}
