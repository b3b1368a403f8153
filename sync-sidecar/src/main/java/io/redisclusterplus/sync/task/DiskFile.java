package io.redisclusterplus.sync.task;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Optional;

/** A {@link StateFile} that is replaced by renaming a draft. */
record DiskFile(Path path, boolean durable) implements StateFile {
    @Override
    public Optional<String> read() throws IOException {
        return Files.exists(path) ? Optional.of(new String(Files.readAllBytes(path), UTF_8)) : Optional.empty();
    }

    @Override
    public void replace(String text) throws IOException {
        Path draft = Files.writeString(path.resolveSibling(path.getFileName() + ".new"), text);
        force(draft);
        Files.move(draft, path, StandardCopyOption.ATOMIC_MOVE);
        force(path.resolveSibling("."));
    }

    private void force(Path file) throws IOException {
        if (durable) {
            try (FileChannel channel = FileChannel.open(file)) {
                channel.force(true);
            }
        }
    }

    @Override
    public void truncate() throws IOException {
        Files.write(path, new byte[0]);
    }

    @Override
    public String toString() {
        return path.toString();
    }
}
