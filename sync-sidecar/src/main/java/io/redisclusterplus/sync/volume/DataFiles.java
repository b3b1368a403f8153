package io.redisclusterplus.sync.volume;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * The files that Redis loads from a folder: an RDB file, or an AOF. Redis reads only the kind that it is told of, and
 * starts empty beside the other. So which kind is the copy goes by the files, and not by {@code spec.storage.mode}.
 */
public record DataFiles(Path folder) {
    private static final int RDB_HEADER_BYTES = 1024;

    public Path dump() {
        return folder.resolve("dump.rdb");
    }

    private Path logFolder() {
        return folder.resolve("appendonlydir");
    }

    private Path manifest() {
        return logFolder().resolve("appendonly.aof.manifest");
    }

    /** The AOF of Redis 6 and earlier. A later one takes it over. */
    private Path singleLog() {
        return folder.resolve("appendonly.aof");
    }

    public boolean hasDump() {
        return Files.exists(dump());
    }

    /** The manifest is written when the first rewrite has ended. */
    public boolean hasLog() {
        return Files.exists(manifest()) || Files.exists(singleLog());
    }

    /** The manifest comes first, so an AOF that has been removed only in part counts as none. */
    List<Path> logFiles() throws IOException {
        try (Stream<Path> parts = Files.isDirectory(logFolder()) ? Files.list(logFolder()) : Stream.empty()) {
            return Stream.concat(Stream.of(singleLog()), parts)
                    .filter(Files::isRegularFile)
                    .sorted(Comparator.comparing(file -> !file.equals(manifest())))
                    .toList();
        }
    }

    List<Path> all() throws IOException {
        return Stream.concat(Stream.of(dump()).filter(Files::isRegularFile), logFiles().stream())
                .toList();
    }

    public void delete() throws IOException {
        for (Path file : all()) {
            Files.delete(file);
        }
    }

    /**
     * Whether the AOF is the copy, and not the RDB file. Of two, the one with the later data is. An RDB file's data is
     * as old as the start of its save, which the file states in seconds.
     *
     * @param aof the mode, which decides within one second
     * @param inForce the volume is known to have been last written in that mode, so the other kind is left over
     */
    public boolean logIsTheCopy(boolean aof, boolean inForce) throws IOException {
        if (!hasLog() || !hasDump()) {
            return hasLog();
        }
        if (logIsBlank()) {
            return false;
        }
        long logged = 0;
        for (Path file : logFiles()) {
            // A rewrite that was cut short leaves files that the manifest does not name.
            if (!String.valueOf(file.getFileName()).startsWith("temp-")) {
                logged = Math.max(logged, Files.getLastModifiedTime(file).to(TimeUnit.SECONDS));
            }
        }
        long dumped = dumpField("ctime");
        return (inForce || logged == dumped) ? aof : logged > dumped;
    }

    /** Whether it is as Redis makes it when it starts with none: a first base that has no key, and no write since. */
    private boolean logIsBlank() throws IOException {
        Path base = logFolder().resolve("appendonly.aof.1.base.rdb");
        for (Path file : logFiles()) {
            if (!file.equals(base) && !file.equals(manifest()) && Files.size(file) > 0) {
                return false;
            }
        }
        // The last field of the header, and at once the mark that ends the file.
        return Files.exists(base) && new String(head(base), ISO_8859_1).contains("aof-base\300\1\377");
    }

    /**
     * One of the named fields that the RDB file starts with, or 0. A number is stored in one, two or four bytes, or
     * else as text.
     */
    public long dumpField(String field) throws IOException {
        byte[] head = head(dump());
        String name = (char) field.length() + field;
        int at = new String(head, ISO_8859_1).indexOf(name);
        if (at < 0) {
            return 0;
        }
        ByteBuffer value = ByteBuffer.wrap(head).order(ByteOrder.LITTLE_ENDIAN).position(at + name.length());
        int kind = Byte.toUnsignedInt(value.get());
        try {
            return switch (kind) {
                case 0xC0 -> value.get();
                case 0xC1 -> value.getShort();
                case 0xC2 -> value.getInt();
                default -> Long.parseLong(new String(head, value.position(), Math.min(kind, 20), ISO_8859_1));
            };
        } catch (NumberFormatException e) {
            return 0;
        }
    }

    private static byte[] head(Path rdb) throws IOException {
        try (InputStream file = Files.newInputStream(rdb)) {
            return Arrays.copyOf(file.readNBytes(RDB_HEADER_BYTES), RDB_HEADER_BYTES + 64);
        }
    }
}
