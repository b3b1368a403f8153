package io.redisclusterplus.sync.fill;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.redis.SnapshotStream;
import io.redisclusterplus.sync.fill.table.BlockReader;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** Writes a snapshot, as Redis frames it for a replica, to a file without the frame. */
final class RdbFile {

    private RdbFile() {}

    static void write(BlockReader blocks, Path path, FillProgress progress) throws IOException {
        // An earlier file may have a second name, under which it is still a copy.
        Files.deleteIfExists(path);
        try (FileChannel file = FileChannel.open(path, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)) {
            ByteBuffer bytes = requireNonNull(blocks.next());
            int mark = SnapshotStream.skipPreamble(bytes);
            for (; bytes != null; bytes = blocks.next()) {
                progress.loaded(bytes.remaining());
                progress.loadTime().start();
                while (bytes.hasRemaining()) {
                    file.write(bytes);
                }
                progress.loadTime().stop();
            }
            file.truncate(file.size() - mark);
            file.force(false);
        }
    }
}
