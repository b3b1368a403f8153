package io.redisclusterplus.backup.store;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.Optional;

/** The folder of one backup. A file appears in it whole, or not at all. */
public interface Store extends Closeable {
    Upload create(String file) throws IOException;

    boolean has(String file) throws IOException;

    /** The file's content, or nothing if there is no such file. */
    Optional<InputStream> open(String file) throws IOException;

    /** Removes the file, if it is there, and whatever an unfinished upload of it left. */
    void delete(String file) throws IOException;

    /** A file being written. Closing it before {@link #commit} leaves nothing. */
    interface Upload extends Closeable {
        void write(byte[] bytes, int length) throws IOException;

        /** Returns once the file is durable. */
        void commit() throws IOException;
    }
}
