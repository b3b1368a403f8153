package io.redisclusterplus.backup.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.redisclusterplus.backup.archive.Archive;
import io.redisclusterplus.backup.archive.Manifest;
import io.redisclusterplus.backup.redis.Members;
import io.redisclusterplus.backup.redis.NewGroup;
import io.redisclusterplus.backup.redis.Shards;
import io.redisclusterplus.backup.store.VolumeStore;
import io.redisclusterplus.redis.Login;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.Ports;
import io.redisclusterplus.testkit.RedisCluster;
import io.redisclusterplus.testkit.RedisServer;
import io.redisclusterplus.wire.Address;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import redis.clients.jedis.Jedis;

/** On a real Redis Cluster of two shards, each with a replica. */
class ShardsTest {
    private static final int SPARE_SLOT = 7;
    private static final Login LOGIN = new Login(
            BackupFixture.GROUP.replicationUser(),
            BackupFixture.GROUP.passwordOf(BackupFixture.GROUP.replicationUser()));
    private static RedisCluster cluster;

    @TempDir
    Path volume;

    @BeforeAll
    static void formACluster() {
        cluster = new RedisCluster(
                2,
                BackupFixture.GROUP.users(true).stream()
                        .flatMap(user -> Stream.concat(Stream.of("--user"), user.definition().stream()))
                        .toArray(String[]::new));
        for (int shard = 0; shard < 2; shard++) {
            master(shard).run(jedis -> jedis.eval("for i = 1, 1000 do redis.pcall('SET', 'key:' .. i, i) end"));
            cluster.addReplicaOf(master(shard));
        }
    }

    @AfterAll
    static void stop() {
        cluster.close();
    }

    private static RedisServer master(int shard) {
        return cluster.node(shard);
    }

    private static RedisServer replica(int shard) {
        return cluster.node(shard + 2);
    }

    private static String id(int shard) {
        return RedisCluster.id(master(shard));
    }

    private static Shards shards(Integer... which) {
        return new Shards(Stream.of(which)
                .map(shard -> new Members(
                        List.of(
                                Address.parse(master(shard).address()),
                                Address.parse(replica(shard).address())),
                        LOGIN,
                        false,
                        Clock.systemUTC()))
                .toList());
    }

    private Archive archive() {
        return new Archive(new VolumeStore(volume.resolve("backup")));
    }

    private static void giveSpareSlot(int from, int to) {
        String id = id(to);
        String giver = id(from);
        master(to).run(jedis -> jedis.clusterSetSlotImporting(SPARE_SLOT, giver));
        master(to).run(jedis -> jedis.clusterSetSlotNode(SPARE_SLOT, id));
        master(from).run(jedis -> jedis.clusterSetSlotNode(SPARE_SLOT, id));
    }

    @Test
    void eachShardGivesAFileFromItsReplicaAndOneBadFileStopsThemAll() throws IOException {
        List<Manifest.Part> parts = archive().save("a", shards(0, 1)).parts();

        assertThat(parts).extracting(Manifest.Part::slots).containsExactly("0-8191", "8192-16383");
        for (int shard = 0; shard < 2; shard++) {
            assertThat(parts.get(shard).source()).isEqualTo(replica(shard).address());
            assertThat(BackupFixture.digestOf(RedisServer.redis(), volume.resolve("backup/dump-" + shard + ".rdb")))
                    .isEqualTo(master(shard).digest());
        }

        Address closed = new Address("127.0.0.1", Ports.free());
        assertThatThrownBy(() -> new NewGroup(List.of(closed), "", false).load(archive(), parts))
                .hasMessageContaining("spec.shards of 2 or more");
        Files.writeString(volume.resolve("backup/dump-1.rdb"), "REDIS");
        assertThatThrownBy(() -> new NewGroup(List.of(closed, closed), "", false).load(archive(), parts))
                .hasMessageContaining("is cut");

        archive().delete("a");
        assertThat(volume).isEmptyDirectory();
    }

    @Test
    void noBackupIsBegunWhileASlotIsOpenOrAShardIsLeftOut() {
        assertThatThrownBy(() -> archive().save("a", shards(0, 0))).hasMessageContaining("every slot exactly once");

        String target = id(1);
        master(0).run(jedis -> jedis.clusterSetSlotMigrating(SPARE_SLOT, target));
        try {
            assertThatThrownBy(() -> archive().save("a", shards(0, 1))).hasMessageContaining("slots are moving");
        } finally {
            master(0).run(jedis -> jedis.clusterSetSlotStable(SPARE_SLOT));
        }
        assertThat(volume).isEmptyDirectory();
    }

    @Test
    void aSlotThatLeavesAndComesBackMeanwhileFailsTheBackupAndLeavesNothing() {
        Shards shards = shards(0, 1);
        Archive.Source disturbed = new Archive.Source() {
            @Override
            public int begin() throws IOException {
                return shards.begin();
            }

            @Override
            public Archive.Snapshot take(int part) throws IOException {
                giveSpareSlot(part, 1 - part);
                String taker = id(1 - part);
                Eventually.holds(
                        "both to know the epoch",
                        () -> epochOf(taker, master(0)).equals(epochOf(taker, master(1))));
                return shards.take(part);
            }

            @Override
            public void confirm() throws IOException {
                shards.confirm();
            }
        };

        assertThatThrownBy(() -> archive().save("a", disturbed)).hasMessageContaining("slots moved");
        assertThat(volume).isEmptyDirectory();
    }

    private static String epochOf(String id, RedisServer asked) {
        return asked.ask(Jedis::clusterNodes)
                .lines()
                .filter(line -> line.startsWith(id))
                .findFirst()
                .orElseThrow()
                .split(" ")[6];
    }
}
