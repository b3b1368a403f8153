package io.redisclusterplus.backup.archive;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.redisclusterplus.backup.store.PermanentException;
import io.redisclusterplus.backup.store.VolumeStore;
import io.redisclusterplus.testkit.DataSets;
import io.redisclusterplus.testkit.RedisServer;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ArchiveTest {
    private static byte[] rdb;

    @TempDir
    Path volume;

    private Path folder;
    private Archive archive;

    @BeforeAll
    static void dumpEveryType() throws IOException {
        try (RedisServer redis = RedisServer.start()) {
            redis.run(DataSets::everyType);
            redis.run(jedis -> jedis.save());
            rdb = Files.readAllBytes(Path.of(redis.setting("dir"), "dump.rdb"));
        }
    }

    @BeforeEach
    void open() {
        folder = volume.resolve("backup");
        archive = new Archive(new VolumeStore(folder));
    }

    private Manifest save(String id, byte[] bytes) throws IOException {
        return archive.save(id, () -> List.of(snapshot(bytes)));
    }

    private static Archive.Snapshot snapshot(byte[] bytes) {
        return new Archive.Snapshot(
                new ByteArrayInputStream(bytes), "g-1", "Redis 7", Instant.EPOCH, List.of(0), null, 1, List.of());
    }

    private byte[] read() throws IOException {
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        archive.read(archive.parts(List.of()).getFirst(), (bytes, length) -> all.write(bytes, 0, length));
        return all.toByteArray();
    }

    private static byte[] flipped(byte[] bytes, Random random) {
        byte[] copy = bytes.clone();
        copy[random.nextInt(copy.length)] ^= (byte) (1 << random.nextInt(8));
        return copy;
    }

    private void assertRefused(String why) {
        assertThatThrownBy(this::read).isInstanceOf(PermanentException.class).hasMessageContaining(why);
    }

    @Test
    void aSnapshotThatArrivesCutOrDamagedLeavesNothing() {
        Random random = new Random(1);
        for (int round = 0; round < 100; round++) {
            byte[] bad = round % 2 == 0 ? flipped(rdb, random) : Arrays.copyOf(rdb, random.nextInt(rdb.length));
            assertThatThrownBy(() -> save("a", bad)).as("round " + round).hasMessageContaining("damaged");
            assertThat(volume).isEmptyDirectory();
        }
    }

    @Test
    void oneShardsDamagedSnapshotLeavesNothingOfTheOthers() {
        assertThatThrownBy(() -> archive.save("a", () -> List.of(snapshot(rdb), snapshot(new byte[99]), snapshot(rdb))))
                .hasMessageContaining("damaged");
        assertThat(volume).isEmptyDirectory();
    }

    @Test
    void aCutCorruptLongerOrMissingFileIsRefused() throws IOException {
        Path file = folder.resolve(save("a", rdb).parts().getFirst().file());
        assertThat(read()).isEqualTo(rdb);

        Random random = new Random(2);
        for (int round = 0; round < 50; round++) {
            Files.write(file, flipped(rdb, random));
            assertRefused("is corrupt");
            Files.write(file, Arrays.copyOf(rdb, random.nextInt(rdb.length)));
            assertRefused("is cut");
        }
        Files.write(file, Arrays.copyOf(rdb, rdb.length + 1));
        assertRefused("is corrupt");
        Files.delete(file);
        assertRefused("is missing");
    }

    @Test
    void aDamagedManifestIsRefusedOrStillGivesTheSameData() throws IOException {
        byte[] json = save("a", rdb).json().strip().getBytes(UTF_8);
        Path manifest = folder.resolve("manifest.json");
        for (int length = 0; length < json.length; length++) {
            Files.write(manifest, Arrays.copyOf(json, length));
            assertRefused("cut or corrupt");
        }
        Random random = new Random(3);
        for (int round = 0; round < 500; round++) {
            Files.write(manifest, flipped(json, random));
            try {
                assertThat(read()).isEqualTo(rdb);
            } catch (PermanentException e) {
                assertThat(e).hasMessageContaining(folder.toString());
            }
        }
    }

    @Test
    void aManifestThatThisReleaseCannotUseSaysWhy() throws IOException {
        assertRefused("no manifest.json");
        Manifest saved = save("a", rdb);
        Manifest.Part part = saved.parts().getFirst();
        Path manifest = folder.resolve("manifest.json");
        assertThatThrownBy(() -> archive.parts(List.of("0".repeat(64)))).hasMessageContaining("another backup");

        Files.writeString(manifest, "{\"format\": 2, \"parts\": \"of another kind\"}");
        assertRefused("has format 2");
        Files.writeString(manifest, new Manifest(1, "a", saved.takenAt(), List.of(part, part)).json());
        assertRefused("cut or corrupt");
        Files.writeString(manifest, saved.json().replace("dump-0.rdb", "../backup/dump-0.rdb"));
        assertRefused("cut or corrupt");
        Files.writeString(manifest, saved.json() + " ".repeat(Manifest.MAX_BYTES));
        assertRefused("cut or corrupt");
        Files.writeString(
                manifest,
                "\uFEFF"
                        + saved.json().replace("\"id\"", "\"later\": 1, \"id\"").replace("\n", "\r\n"));
        assertThat(read()).isEqualTo(rdb);
    }

    @Test
    void theSummaryOfTheLargestGroupFitsInATerminationMessage() {
        Manifest.Part part = new Manifest.Part(
                "dump-63.rdb",
                1L << 40,
                "f".repeat(64),
                "g".repeat(48) + "-s63-64",
                "Valkey 255.255.255",
                List.of(0),
                "0-255",
                1L << 32,
                List.of());

        String summary = new Manifest(1, "a", Instant.EPOCH.toString(), Collections.nCopies(64, part)).summary();

        assertThat(summary)
                .hasSizeLessThan(4096)
                .contains("\"files\":64", "\"bytes\":" + (64L << 40), ("4294967296,").repeat(63));
    }

    @Test
    void aBackupIsNeverWrittenOverNorDeletedByAnother() throws IOException {
        Manifest first = save("a", rdb);

        assertThat(save("a", new byte[0])).isEqualTo(first);
        assertThatThrownBy(() -> save("b", rdb)).isInstanceOf(PermanentException.class);
        assertThatThrownBy(() -> archive.delete("b")).isInstanceOf(PermanentException.class);
        assertThat(read()).isEqualTo(rdb);
    }

    @Test
    void deletingRemovesWhatACrashLeftAndNoFileOfTheUser() throws IOException {
        save("a", rdb);
        Files.writeString(folder.resolve("manifest.json"), "{");
        Files.write(folder.resolve("dump-0.rdb.partial"), rdb);
        Files.write(folder.resolve("dump-5.rdb"), rdb);
        Path notes = Files.writeString(folder.resolve("notes.txt"), "mine");

        archive.delete("a");
        assertThat(folder.toFile().list()).containsExactly("notes.txt");

        Files.delete(notes);
        archive.delete("a");
        archive.delete("a");
        assertThat(volume).isEmptyDirectory();
    }
}
