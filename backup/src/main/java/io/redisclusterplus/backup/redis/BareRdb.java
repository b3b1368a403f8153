package io.redisclusterplus.backup.redis;

import io.redisclusterplus.redis.SnapshotStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;

/** A snapshot without replication's framing: the line before the RDB, and the mark after it. */
final class BareRdb extends InputStream {

    private final SnapshotStream snapshot;
    private final ByteBuffer buffer = ByteBuffer.allocateDirect(256 << 10);

    /** Any of the last bytes so far may turn out to be the mark, so this many are never given out. */
    private final int heldBack;

    private boolean more;

    BareRdb(SnapshotStream snapshot) throws IOException {
        this.snapshot = snapshot;
        fill();
        heldBack = SnapshotStream.skipPreamble(buffer);
    }

    private void fill() throws IOException {
        more = snapshot.fill(buffer);
        buffer.flip();
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
        if (length == 0) {
            return 0;
        }
        while (buffer.remaining() <= heldBack) {
            if (!more) {
                return -1;
            }
            buffer.compact();
            fill();
        }
        int count = Math.min(length, buffer.remaining() - heldBack);
        buffer.get(into, offset, count);
        return count;
    }

    @Override
    public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
    }

    @Override
    public void close() {
        snapshot.close();
    }
}
