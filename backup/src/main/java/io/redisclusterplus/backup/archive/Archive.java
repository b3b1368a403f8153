package io.redisclusterplus.backup.archive;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.redisclusterplus.backup.store.RefusalException;
import io.redisclusterplus.backup.store.Store;
import java.io.IOException;
import java.io.InputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One backup as it is stored: {@code dump-0.rdb}, and {@code manifest.json} with its size and SHA-256.
 *
 * <p>The manifest is written last and deleted first, so a folder holds a backup exactly when it holds a manifest. A
 * backup is never written over.
 */
public record Archive(Store store) {
    private static final String MANIFEST = "manifest.json";
    private static final String FIRST_PART = "dump-0.rdb";
    private static final int CHUNK_BYTES = 256 << 10;

    /** An RDB as it arrives, and what is known of it. */
    public record Snapshot(InputStream rdb, String source, String engine, Instant takenAt) {}

    /** Takes a snapshot when asked. */
    public interface Source {
        Snapshot take() throws IOException;
    }

    /** Takes the bytes of a file in order. */
    public interface Sink {
        void write(byte[] bytes, int length) throws IOException;
    }

    /** Writes the backup {@code id}, unless an earlier attempt did. */
    public Manifest save(String id, Source source) throws IOException {
        Optional<Manifest> present = find();
        if (present.isPresent()) {
            return present.filter(manifest -> manifest.id().equals(id))
                    .orElseThrow(() -> new RefusalException(store + " already holds another backup"));
        }
        Snapshot snapshot = source.take();
        Manifest manifest = new Manifest(
                Manifest.FORMAT,
                id,
                snapshot.takenAt().truncatedTo(ChronoUnit.SECONDS).toString(),
                List.of(write(snapshot)));
        byte[] json = manifest.json().getBytes(UTF_8);
        try (Store.Upload upload = store.create(MANIFEST)) {
            upload.write(json, json.length);
            upload.commit();
        }
        return manifest;
    }

    private Manifest.Part write(Snapshot snapshot) throws IOException {
        try (InputStream rdb = snapshot.rdb();
                Store.Upload upload = store.create(FIRST_PART)) {
            RdbCheck check = new RdbCheck();
            Sum sum = copy(rdb, Long.MAX_VALUE, (bytes, length) -> {
                check.update(bytes, length);
                upload.write(bytes, length);
            });
            check.finish();
            upload.commit();
            return new Manifest.Part(FIRST_PART, sum.bytes(), sum.sha256(), snapshot.source(), snapshot.engine());
        }
    }

    /** The file of a backup with one master. {@code sha256}, if given, is what its manifest must say. */
    public Manifest.Part onlyPart(@Nullable String sha256) throws IOException {
        List<Manifest.Part> parts = find().orElseThrow(() -> new RefusalException(
                        store + " has no " + MANIFEST + ", so it is not the folder of a finished backup"))
                .parts();
        if (parts.size() > 1) {
            throw new RefusalException(store + " is a backup of " + parts.size() + " masters, and this group has one");
        }
        if (sha256 != null && !sha256.equals(parts.getFirst().sha256())) {
            throw new RefusalException(store + " holds another backup than the one that was written there");
        }
        return parts.getFirst();
    }

    /** Gives {@code sink} at most the part's size, and returns only if that was the part, whole and unchanged. */
    public void read(Manifest.Part part, Sink sink) throws IOException {
        String what = part.file() + " in " + store;
        try (InputStream file = store.open(part.file()).orElseThrow(() -> new RefusalException(what + " is missing"))) {
            Sum sum = copy(file, part.bytes(), sink);
            if (sum.bytes() < part.bytes()) {
                throw new RefusalException(what + " is cut: it has " + sum.bytes() + " of " + part.bytes() + " bytes");
            }
            if (file.read() >= 0 || !sum.sha256().equals(part.sha256())) {
                throw new RefusalException(what + " is corrupt: its SHA-256 is not that of the manifest");
            }
        }
    }

    /** Deletes what the backup {@code id} wrote, finished or not, and nothing else. */
    public void delete(String id) throws IOException {
        Optional<Manifest> present;
        try {
            present = find();
        } catch (RefusalException e) {
            // A damaged manifest must not keep a backup for ever.
            present = Optional.empty();
        }
        if (present.filter(manifest -> !manifest.id().equals(id)).isPresent()) {
            throw new RefusalException(store + " holds another backup");
        }
        store.delete(MANIFEST);
        store.delete(FIRST_PART);
    }

    private Optional<Manifest> find() throws IOException {
        Optional<InputStream> found = store.open(MANIFEST);
        if (found.isEmpty()) {
            return Optional.empty();
        }
        try (InputStream file = found.get()) {
            return Optional.of(Manifest.parse(file.readNBytes(Manifest.MAX_BYTES + 1), MANIFEST + " in " + store));
        }
    }

    private record Sum(long bytes, String sha256) {}

    private static Sum copy(InputStream from, long limit, Sink to) throws IOException {
        MessageDigest digest;
        try {
            digest = MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every Java runtime has SHA-256", e);
        }
        byte[] chunk = new byte[CHUNK_BYTES];
        long total = 0;
        for (int count;
                (count = from.readNBytes(chunk, 0, (int) Math.min(CHUNK_BYTES, limit - total))) > 0;
                total += count) {
            digest.update(chunk, 0, count);
            to.write(chunk, count);
        }
        return new Sum(total, HexFormat.of().formatHex(digest.digest()));
    }
}
