package io.redisclusterplus.sync.volume;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.testkit.Commands;
import io.redisclusterplus.testkit.RedisServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;

/**
 * The volumes of masters as release 0.1.0 left them, with the files of Redis 7.0. Each has the same three keys. Their
 * names are {@code RDB} and {@code AOF}, in term 7, and {@code shard-RDB} and {@code shard-AOF}, in epoch 3. The
 * RDB files are dated 2023, so that they are older than whatever a test writes.
 */
public final class StoredVolume {
    private static final String FOLDER = "src/test/resources/volumes-0.1.0/";

    private StoredVolume() {}

    public static void replace(Path volume, String name) throws IOException {
        new DataFiles(volume).delete();
        Commands.run("cp", "-R", resource(name) + "/.", volume.toString());
    }

    /** Adds the data files alone, as old as can be. */
    public static void addStale(Path volume, String name) throws IOException {
        Path stored = resource(name);
        for (Path file : new DataFiles(stored).all()) {
            Path copy = volume.resolve(stored.relativize(file));
            Files.createDirectories(copy.getParent());
            Files.setLastModifiedTime(Files.copy(file, copy), FileTime.from(Instant.EPOCH));
        }
    }

    private static Path resource(String name) {
        return Path.of(FOLDER + name);
    }

    public static void assertWhole(RedisServer redis) {
        redis.run(jedis -> {
            assertThat(jedis.get("text")).isEqualTo("kept");
            assertThat(jedis.hget("hash", "field")).isEqualTo("value");
            assertThat(jedis.lrange("list", 0, -1)).containsExactly("a", "b", "c");
        });
    }
}
