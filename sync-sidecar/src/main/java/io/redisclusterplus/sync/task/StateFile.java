package io.redisclusterplus.sync.task;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;

/** A small file that is replaced whole. */
public interface StateFile {
    Optional<String> read() throws IOException;

    /** A reader finds the old text or the new, and never a part. */
    void replace(String text) throws IOException;

    /** Leaves it empty, which takes no room on a disk that is full. */
    void truncate() throws IOException;

    /** One that need only outlast this process. */
    static StateFile at(Path path) {
        return new DiskFile(path, false);
    }

    /** One that must outlast a power cut. */
    static StateFile durableAt(Path path) {
        return new DiskFile(path, true);
    }
}
