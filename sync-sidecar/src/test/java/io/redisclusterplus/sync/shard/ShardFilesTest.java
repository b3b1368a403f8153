package io.redisclusterplus.sync.shard;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.Redis;
import io.redisclusterplus.sync.volume.CopyKeeper;
import io.redisclusterplus.sync.volume.DataFiles;
import io.redisclusterplus.sync.volume.KeptFiles;
import io.redisclusterplus.sync.volume.ModeKeeper;
import io.redisclusterplus.sync.volume.StartGate;
import io.redisclusterplus.sync.volume.StoredVolume;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.Ports;
import io.redisclusterplus.testkit.RedisServer;
import io.redisclusterplus.time.MonotonicClock;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Slots;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A shard's master starts from whatever its volume has. */
@Execution(ExecutionMode.CONCURRENT)
class ShardFilesTest {
    @TempDir
    private Path folder;

    @ParameterizedTest
    @CsvSource({"RDB, false", "AOF, true", "RDB, true", "AOF, false"})
    void aVolumeOfTheFirstReleaseOpensWholeInEitherMode(String stored, boolean aof) throws IOException {
        try (RedisServer server = RedisServer.start("--cluster-enabled", "yes", "--cluster-port", "" + Ports.free());
                Redis redis = new Redis(Address.parse(server.address()), Login.NONE)) {
            server.kill();
            Path volume = server.folder();
            StoredVolume.replace(volume, "shard-" + stored);
            DataFolder data = new DataFolder(volume, redis.address(), true, aof);
            DataFiles files = new DataFiles(volume);
            StartGate gate = new StartGate(folder, Clock.systemUTC());
            MonotonicClock clock = MonotonicClock.SYSTEM;
            CopyKeeper copies = new CopyKeeper(
                    clock, redis, new KeptFiles(volume), new ModeKeeper(clock, redis, files, aof, gate), null);

            assertThat(data.saved().orElseThrow())
                    .extracting("term", "mastersAof", "slots")
                    .containsExactly(3L, stored.equals("AOF"), Slots.ALL);
            Files.createFile(folder.resolve("waiting"));
            data.prepareMaster();
            copies.startShardsMaster(gate);
            server.restart("--appendonly", Files.readString(folder.resolve("go")));
            Eventually.holds("the files of the mode", () -> {
                copies.keepMode(redis.info());
                return files.hasLog() == aof
                        && redis.info().logsWrites() == aof
                        && redis.text("CLUSTER", "INFO").contains("cluster_state:ok");
            });
            StoredVolume.assertWhole(server);
            assertThat(data.saved().orElseThrow().mastersAof()).isEqualTo(aof);
        }
    }

    @Test
    void aDumpThatNoShardLeftIsToldFromAShardsCopy() throws IOException {
        DataFolder data = new DataFolder(folder, new Address("127.0.0.1", 6379), true, true);
        assertThat(data.hasStrayFiles()).isFalse();
        StoredVolume.replace(folder, "RDB");
        assertThat(data.hasStrayFiles()).isTrue();
        StoredVolume.replace(folder, "shard-RDB");
        assertThat(data.hasStrayFiles()).isFalse();
    }
}
