package io.redisclusterplus.backup.archive;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.redisclusterplus.backup.store.PermanentException;
import io.redisclusterplus.backup.store.Store;
import io.redisclusterplus.wire.Sha256;
import io.redisclusterplus.wire.Slots;
import java.io.IOException;
import java.io.InputStream;
import java.security.MessageDigest;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One backup as it is stored: {@code dump-N.rdb} for each master, and {@code manifest.json} with their checksums.
 *
 * <p>The manifest is written last and deleted first, so a folder holds a backup exactly when it holds a manifest. A
 * backup is never written over.
 */
public record Archive(Store store) {
    private static final String MANIFEST = "manifest.json";

    private static final int CHUNK_BYTES = 256 << 10;

    /** An RDB as it arrives, and what is known of it. */
    public record Snapshot(
            InputStream rdb,
            String source,
            String engine,
            Instant takenAt,
            List<Integer> databases,
            @Nullable Slots slots,
            long keys,
            List<String> modules) {}

    /** A group's data. */
    public interface Source {
        /** One snapshot for each master, all of one moment. */
        List<Snapshot> take() throws IOException;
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
                    .orElseThrow(() -> new PermanentException(store + " already holds another backup"));
        }
        List<Snapshot> snapshots = source.take();
        Manifest manifest = new Manifest(
                Manifest.FORMAT,
                id,
                snapshots.getFirst().takenAt().truncatedTo(ChronoUnit.SECONDS).toString(),
                writeParts(snapshots));
        byte[] json = manifest.json().getBytes(UTF_8);
        try (Store.Upload upload = store.create(MANIFEST)) {
            upload.write(json, json.length);
            upload.commit();
        }
        return manifest;
    }

    /** Writes all snapshots side by side, since Redis ends a fork whose snapshot nobody reads. */
    private List<Manifest.Part> writeParts(List<Snapshot> snapshots) throws IOException {
        try {
            return Together.each(
                    IntStream.range(0, snapshots.size()).boxed().toList(),
                    part -> write(fileOf(part), snapshots.get(part)));
        } catch (IOException e) {
            try {
                for (Snapshot snapshot : snapshots) {
                    snapshot.rdb().close();
                }
                deleteParts(snapshots.size());
            } catch (IOException also) {
                e.addSuppressed(also);
            }
            throw e;
        }
    }

    private static String fileOf(int part) {
        return "dump-" + part + ".rdb";
    }

    private Manifest.Part write(String file, Snapshot snapshot) throws IOException {
        try (InputStream rdb = snapshot.rdb();
                Store.Upload upload = store.create(file)) {
            RdbCheck check = new RdbCheck();
            Sum sum = copy(rdb, Long.MAX_VALUE, (bytes, length) -> {
                check.update(bytes, length);
                upload.write(bytes, length);
            });
            check.finish();
            upload.commit();
            return new Manifest.Part(
                    file,
                    sum.bytes(),
                    sum.sha256(),
                    snapshot.source(),
                    snapshot.engine(),
                    snapshot.databases(),
                    Objects.toString(snapshot.slots(), null),
                    snapshot.keys(),
                    snapshot.modules());
        }
    }

    /** The backup's files. The first of them must have the checksums that are {@code known}. */
    public List<Manifest.Part> parts(List<String> known) throws IOException {
        List<Manifest.Part> parts = find().orElseThrow(() -> new PermanentException(
                        store + " has no " + MANIFEST + ", so it is not the folder of a finished backup"))
                .parts();
        if (!parts.stream()
                .limit(known.size())
                .map(Manifest.Part::sha256)
                .toList()
                .equals(known)) {
            throw new PermanentException(store + " holds another backup than the one that was written there");
        }
        return parts;
    }

    /** Gives {@code sink} at most the part's size, and returns only if that was the part, whole and unchanged. */
    public void read(Manifest.Part part, Sink sink) throws IOException {
        String what = part.file() + " in " + store;
        try (InputStream file =
                store.open(part.file()).orElseThrow(() -> new PermanentException(what + " is missing"))) {
            Sum sum = copy(file, part.bytes(), sink);
            if (sum.bytes() < part.bytes()) {
                throw new PermanentException(
                        what + " is cut: it has " + sum.bytes() + " of " + part.bytes() + " bytes");
            }
            if (file.read() >= 0 || !sum.sha256().equals(part.sha256())) {
                throw new PermanentException(what + " is corrupt: its SHA-256 is not that of the manifest");
            }
        }
    }

    /** Deletes what the backup {@code id} wrote, finished or not, and nothing else. */
    public void delete(String id) throws IOException {
        Optional<Manifest> present;
        try {
            present = find();
        } catch (PermanentException e) {
            // A damaged manifest must not keep a backup for ever.
            present = Optional.empty();
        }
        if (present.filter(manifest -> !manifest.id().equals(id)).isPresent()) {
            throw new PermanentException(store + " holds another backup");
        }
        store.delete(MANIFEST);
        // A crash may have left any of the files.
        deleteParts(present.map(manifest -> manifest.parts().size()).orElse(Manifest.MAX_PARTS));
    }

    /** Deletes the first {@code count} files, and any more that an earlier attempt wrote. */
    private void deleteParts(int count) throws IOException {
        for (int part = 0; part < count || (part < Manifest.MAX_PARTS && store.has(fileOf(part))); part++) {
            store.delete(fileOf(part));
        }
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
        MessageDigest digest = Sha256.digest();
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
