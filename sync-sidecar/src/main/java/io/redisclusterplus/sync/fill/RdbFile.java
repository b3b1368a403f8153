package io.redisclusterplus.sync.fill;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.sync.table.BlockReader;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** Writes a snapshot, as Redis frames it for a replica, to a file without the frame. */
final class RdbFile {
    private static final int MARK_BYTES = 40;

    private RdbFile() {}

    static void write(BlockReader blocks, Path path, FillProgress progress) throws IOException {
        try (FileChannel file = FileChannel.open(
                path, StandardOpenOption.CREATE, StandardOpenOption.TRUNCATE_EXISTING, StandardOpenOption.WRITE)) {
            ByteBuffer bytes = requireNonNull(blocks.next());
            boolean endsWithMark = bytes.get(bytes.position() + 1) == 'E';
            while (bytes.get() != '\n') {
                // The first line says how the end will be known.
            }
            for (; bytes != null; bytes = blocks.next()) {
                progress.loaded(bytes.remaining());
                progress.loadTime().start();
                while (bytes.hasRemaining()) {
                    file.write(bytes);
                }
                progress.loadTime().stop();
            }
            file.truncate(file.size() - (endsWithMark ? MARK_BYTES : 0));
            file.force(false);
        }
    }
}
