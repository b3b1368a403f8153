package io.redisclusterplus.sync.volume;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Copies of Redis's files that are kept on the volume for a person to look at. They are hard links, so they take room
 * only once Redis has replaced its own, and they go again when Redis needs that room.
 */
public record KeptFiles(Path data) {
    private static final Logger LOG = LoggerFactory.getLogger(KeptFiles.class);

    /** Each has a folder, with the last copy that was kept for it. */
    enum Reason {
        DISCARDED,
        DAMAGED,
        SUPERSEDED;

        private Path folderIn(Path data) {
            return data.resolve(name().toLowerCase(Locale.ROOT));
        }
    }

    /** Returns a sentence on what became of the files. */
    String keep(Reason reason) {
        Path folder = reason.folderIn(data);
        try {
            List<Path> files = filesOf(data);
            // For the new copy, and for its next save.
            if (files.isEmpty() || freeBytes() + size(filesOf(folder)) < 2 * size(files)) {
                return files.isEmpty() ? "It had saved no file" : "The volume had no room to keep its files";
            }
            deleteFilesOf(folder);
            for (Path file : files) {
                Files.createLink(placeIn(folder, file), file);
            }
            return "Its files are kept in " + folder;
        } catch (IOException e) {
            return "Its files could not be kept: " + e;
        }
    }

    /** Moves files out of Redis's way, since those of the other kind have the later data. */
    void supersede(List<Path> files) throws IOException {
        if (files.isEmpty()) {
            return;
        }
        Path folder = Reason.SUPERSEDED.folderIn(data);
        LOG.info("Moving {} to {}, because the other files have later data", files, folder);
        deleteFilesOf(folder);
        for (Path file : files) {
            Files.move(file, placeIn(folder, file));
        }
    }

    private Path placeIn(Path folder, Path file) throws IOException {
        Path place = folder.resolve(data.relativize(file));
        Files.createDirectories(requireNonNull(place.getParent()));
        return place;
    }

    /** Deletes the files that Redis would load, and leaves the kept ones. */
    void deleteOriginals() throws IOException {
        deleteFilesOf(data);
    }

    void dropIfRoomIsShort() throws IOException {
        for (Reason reason : Reason.values()) {
            Path folder = reason.folderIn(data);
            if (!filesOf(folder).isEmpty() && freeBytes() < size(filesOf(data))) {
                LOG.warn("Deleting the files in {}, because Redis needs the room", folder);
                deleteFilesOf(folder);
            }
        }
    }

    private long freeBytes() throws IOException {
        return Files.getFileStore(data).getUsableSpace();
    }

    private static List<Path> filesOf(Path folder) throws IOException {
        return new DataFiles(folder).all();
    }

    private static long size(List<Path> files) throws IOException {
        long bytes = 0;
        for (Path file : files) {
            bytes += Files.size(file);
        }
        return bytes;
    }

    private static void deleteFilesOf(Path folder) throws IOException {
        new DataFiles(folder).delete();
    }
}
