package io.redisclusterplus.sync.fill.transport;

import java.io.IOException;
import java.nio.ByteBuffer;

/** Another process's table, as addresses that can be read. Reads complete in the order they were posted. */
interface RemoteMemory extends AutoCloseable {
    /** Reads a few bytes while nothing else is under way. They are good until the next call. */
    ByteBuffer read(long address, int length) throws IOException;

    /** Starts reading into the local table, at a stream position. */
    void post(long address, long position, int length) throws IOException;

    /**
     * Waits for the oldest posted read, or for a good part of it, and returns how many of its bytes are still to come.
     */
    int awaitOldest() throws IOException;

    /** Lets a moment pass before the next read, because nothing beyond {@code position} was published yet. */
    void pause(long position) throws IOException;

    @Override
    void close();
}
