package io.redisclusterplus.sync.fill;

import io.redisclusterplus.text.Text;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/**
 * A queue of bytes in a file, with one writer and one reader. The file is a ring that is deleted as it is opened, so it
 * never outgrows its limit or outlives the process.
 */
final class Spool implements Closeable {
    private final FileChannel file;
    private final long limit;
    private volatile long head;
    private volatile long tail;

    Spool(Path folder, long limit) throws IOException {
        this.limit = limit;
        try {
            file = FileChannel.open(
                    Files.createTempFile(folder, "rcp-writes", null),
                    StandardOpenOption.READ,
                    StandardOpenOption.WRITE,
                    StandardOpenOption.DELETE_ON_CLOSE);
        } catch (IOException e) {
            throw new IOException("cannot keep the master's writes in " + folder + ": " + e, e);
        }
    }

    void append(ByteBuffer bytes) throws IOException {
        long end = tail;
        if (end + bytes.remaining() - head > limit) {
            throw new IOException("the master is more than " + Text.size(limit)
                    + " of writes ahead: it takes them faster than this replica can");
        }
        while (bytes.hasRemaining()) {
            int count = file.write(upToEndOfRing(bytes, end, bytes.remaining()), end % limit);
            bytes.position(bytes.position() + count);
            end += count;
        }
        tail = end;
    }

    /** Moves what it can into {@code into}, which may be nothing. */
    void take(ByteBuffer into) throws IOException {
        long start = head;
        ByteBuffer part = upToEndOfRing(into, start, Math.min(into.remaining(), tail - start));
        if (part.hasRemaining()) {
            int count = file.read(part, start % limit);
            into.position(into.position() + count);
            head = start + count;
        }
    }

    private ByteBuffer upToEndOfRing(ByteBuffer bytes, long at, long most) {
        return bytes.slice(bytes.position(), (int) Math.min(most, limit - at % limit));
    }

    @Override
    public void close() throws IOException {
        file.close();
    }
}
