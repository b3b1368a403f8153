package io.redisclusterplus.sync.shard;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.redis.ClusterNodes;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.RedisServer;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.ShardState;
import io.redisclusterplus.wire.Slots;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import redis.clients.jedis.Jedis;

class DataFolderTest {
    private static final String MASTER = "a".repeat(40);
    private static final Address OWN = new Address("10.0.0.2", 6379);

    @TempDir
    private Path folder;

    @ParameterizedTest
    @ValueSource(ints = {1, 1000, 100_000})
    void aReplicasCopyIsRankedByItsMastersEpochAndItsOffsetAndCanBecomeTheMasters(int written) throws IOException {
        DataFolder data = new DataFolder(folder, OWN, true, false);
        long offset;
        try (RedisServer master =
                        RedisServer.start("--repl-diskless-sync-delay", "0", "--repl-ping-replica-period", "3600");
                RedisServer replica = RedisServer.start("--replicaof", "127.0.0.1", Integer.toString(master.port()))) {
            replica.awaitCaughtUpWith(master);
            master.run(jedis -> jedis.set("k", "x".repeat(written)));
            Eventually.holds("the fork of the sync to end", () -> master.count("rdb_bgsave_in_progress") == 0);
            master.run(Jedis::save);
            offset = master.count("master_repl_offset");
            Files.copy(master.folder().resolve("dump.rdb"), data.incoming());
        }
        data.prepareReplica(
                ClusterNodes.parse(
                        MASTER + " 10.0.0.1:6379@16379,,tls-port=0 myself,master - 0 0 7 connected 0-99 200 [5->-"
                                + "b".repeat(40) + "]\n"),
                true);

        assertThat(data.saved()).hasValue(new ShardState.Saved(7, false, offset, new Slots("0-99,200")));
        assertThat(new DataFolder(folder, OWN, false, false).saved())
                .as("without a volume")
                .isEmpty();
        data.prepareMaster();
        assertThat(data.saved()).hasValue(new ShardState.Saved(8, false, offset, new Slots("0-99,200")));
    }

    @Test
    void aCopyThatRedisStopsForIsSavedWithoutAVolumeUntilItIsStartedFrom() throws IOException {
        DataFolder data = new DataFolder(folder, OWN, false, false);
        ClusterNodes master =
                ClusterNodes.parse(MASTER + " 10.0.0.1:6379@16379 myself,master - 0 0 7 connected 0-99\n");
        data.prepareReplica(master, false);
        Files.writeString(data.incoming(), "the copy");

        data.keepIncomingAsSaved();
        assertThat(data.saved()).hasValue(new ShardState.Saved(7, false, 0, new Slots("0-99")));

        data.prepareReplica(master, true);
        assertThat(data.saved()).isEmpty();
        assertThat(folder.resolve("dump.rdb")).hasContent("the copy");
    }
}
