package io.redisclusterplus.sync.fill.transport;

import io.redisclusterplus.wire.Connection;
import java.io.IOException;
import java.nio.ByteBuffer;

/**
 * What a reader sends after the {@link Offer}: 16 bytes, big-endian, as kind (4), length (4) and value (8).
 *
 * @param value an address for a read, and a stream position otherwise
 */
record TableRequest(int kind, int length, long value) {
    static final int BYTES = 16;

    /** Answered with exactly those bytes of the table. */
    static final int READ = 1;

    /** Holds back the requests behind it, briefly, until more than that position is published. */
    static final int AWAIT = 2;

    /** The reader is alive, and needs nothing before that position again. */
    static final int RELEASE = 3;

    void send(Connection connection) throws IOException {
        connection.write(ByteBuffer.allocate(BYTES)
                .putInt(kind)
                .putInt(length)
                .putLong(value)
                .flip());
    }

    static TableRequest receive(Connection connection) throws IOException {
        ByteBuffer bytes = ByteBuffer.wrap(connection.read(BYTES));
        return new TableRequest(bytes.getInt(), bytes.getInt(), bytes.getLong());
    }
}
