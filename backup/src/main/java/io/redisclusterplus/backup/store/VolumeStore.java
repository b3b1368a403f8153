package io.redisclusterplus.backup.store;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Optional;

/** A folder on a file system. A file is written under another name, synced, and then renamed. */
public record VolumeStore(Path folder) implements Store {
    @Override
    public Upload create(String file) throws IOException {
        Path partial = partial(file);
        try {
            Files.createDirectories(folder);
            Files.deleteIfExists(partial);
            return new PartialFile(
                    FileChannel.open(partial, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE), file);
        } catch (AccessDeniedException e) {
            throw new PermanentException(
                    "no permission to write " + e.getFile() + ". The volume must be writable by the pod's group");
        }
    }

    @Override
    public boolean has(String file) {
        return Files.exists(folder.resolve(file));
    }

    @Override
    public Optional<InputStream> open(String file) throws IOException {
        try {
            return Optional.of(Files.newInputStream(folder.resolve(file)));
        } catch (NoSuchFileException e) {
            return Optional.empty();
        } catch (AccessDeniedException e) {
            throw new PermanentException("no permission to read " + e.getFile());
        }
    }

    @Override
    public void delete(String file) throws IOException {
        try {
            Files.deleteIfExists(partial(file));
            Files.deleteIfExists(folder.resolve(file));
        } catch (AccessDeniedException e) {
            throw new PermanentException("no permission to delete " + e.getFile());
        }
        removeFolderIfEmpty();
    }

    private void removeFolderIfEmpty() throws IOException {
        try {
            Files.deleteIfExists(folder);
        } catch (DirectoryNotEmptyException e) {
            // The backup's other files, or somebody else's.
        }
    }

    private Path partial(String file) {
        return folder.resolve(file + ".partial");
    }

    @Override
    public void close() {}

    @Override
    public String toString() {
        return folder.toString();
    }

    private final class PartialFile implements Upload {
        private final FileChannel channel;
        private final String file;

        PartialFile(FileChannel channel, String file) {
            this.channel = channel;
            this.file = file;
        }

        @Override
        public void write(byte[] bytes, int length) throws IOException {
            try {
                for (ByteBuffer left = ByteBuffer.wrap(bytes, 0, length); left.hasRemaining(); ) {
                    channel.write(left);
                }
            } catch (IOException e) {
                throw new IOException("cannot write to " + folder + ": " + requireNonNullElse(e.getMessage(), e), e);
            }
        }

        @Override
        public void commit() throws IOException {
            channel.force(true);
            Files.move(partial(file), folder.resolve(file), StandardCopyOption.ATOMIC_MOVE);
            try (FileChannel entries = FileChannel.open(folder)) {
                entries.force(true);
            }
        }

        @Override
        public void close() throws IOException {
            channel.close();
            Files.deleteIfExists(partial(file));
            removeFolderIfEmpty();
        }
    }
}
