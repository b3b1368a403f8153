package io.redisclusterplus.backup.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.redisclusterplus.backup.archive.Archive;
import io.redisclusterplus.backup.archive.Manifest;
import io.redisclusterplus.backup.redis.NewGroup;
import io.redisclusterplus.backup.redis.ShardSnapshots;
import io.redisclusterplus.backup.redis.SourceCandidates;
import io.redisclusterplus.backup.store.VolumeStore;
import io.redisclusterplus.redis.ClusterNodes;
import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.RedisConnector;
import io.redisclusterplus.sync.shard.ConfirmingRelay;
import io.redisclusterplus.sync.shard.SlotMigrator;
import io.redisclusterplus.sync.task.Threads;
import io.redisclusterplus.testkit.Engine;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.Ports;
import io.redisclusterplus.testkit.RedisCluster;
import io.redisclusterplus.testkit.RedisServer;
import io.redisclusterplus.time.MonotonicClock;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.ShardOrder;
import io.redisclusterplus.wire.Slots;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.Protocol;
import redis.clients.jedis.args.ClientPauseMode;
import redis.clients.jedis.util.JedisClusterCRC16;

/** On a real Redis Cluster of two shards, each with a replica. */
class ShardSnapshotsTest {
    /** Its slot is shard 0's, and that of the next is shard 1's. */
    private static final String FIRST = "b";

    private static final String SECOND = "a";

    private static RedisCluster cluster;

    @TempDir
    Path volume;

    @BeforeAll
    static void formACluster() {
        cluster = new RedisCluster(2, BackupFixture.shardUsers());
        for (int shard = 0; shard < 2; shard++) {
            master(shard).run(jedis -> jedis.eval("for i = 1, 1000 do redis.pcall('SET', 'key:' .. i, i) end"));
            cluster.addReplicaOf(master(shard));
        }
        // As the operator starts them.
        cluster.nodes().forEach(node -> node.run(jedis -> jedis.configSet("repl-diskless-sync-delay", "5")));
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

    private static Login login(String user) {
        return new Login(user, BackupFixture.GROUP.passwordOf(user));
    }

    /** Each shard is given by its members. The master is the source only if it is the only one. */
    private static ShardSnapshots of(Duration patience, Stream<List<RedisServer>> shards) {
        return new ShardSnapshots(
                shards.map(shard -> new SourceCandidates(
                                shard.stream()
                                        .map(member -> Address.parse(member.address()))
                                        .toList(),
                                login(BackupFixture.GROUP.replicationUser()),
                                shard.size() == 1,
                                Clock.systemUTC()))
                        .toList(),
                login(BackupFixture.GROUP.redisUser()),
                patience);
    }

    private static ShardSnapshots shards(Duration patience, Integer... which) {
        return of(patience, Stream.of(which).map(shard -> List.of(master(shard), replica(shard))));
    }

    private static ShardSnapshots both() {
        return shards(Duration.ofMinutes(2), 0, 1);
    }

    private <T> T inFile(int shard, Function<Jedis, T> question) {
        try (RedisServer loaded =
                RedisServer.start("--dir", volume + "/backup", "--dbfilename", "dump-" + shard + ".rdb")) {
            return loaded.ask(question);
        }
    }

    private Archive archive() {
        return new Archive(new VolumeStore(volume.resolve("backup")));
    }

    @Test
    void eachShardGivesAFileFromItsReplicaAndOneBadFileStopsThemAll() throws IOException {
        List<Manifest.Part> parts = archive().save("a", both()).parts();

        assertThat(parts).extracting(Manifest.Part::slots).containsExactly("0-8191", "8192-16383");
        for (int shard = 0; shard < 2; shard++) {
            assertThat(parts.get(shard).source()).isEqualTo(replica(shard).address());
            assertThat(parts.get(shard).keys()).isEqualTo(master(shard).ask(Jedis::dbSize));
            assertThat(replica(shard).setting("repl-diskless-sync-delay")).isEqualTo("5");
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

    /** Writes each number to one shard and then to the other, so at no moment are the two more than one apart. */
    private static void count(BooleanSupplier goOn) {
        try (Jedis first = master(0).connect();
                Jedis second = master(1).connect()) {
            first.del(FIRST);
            second.del(SECOND);
            while (goOn.getAsBoolean()) {

                first.incr(FIRST);
                second.incr(SECOND);
            }
        }
    }

    private void assertOneMomentUnderWrites(ShardSnapshots shards) throws Exception {
        AtomicBoolean writing = new AtomicBoolean(true);
        AtomicLong rounds = new AtomicLong();
        FutureTask<Void> writer =
                new FutureTask<>(() -> count(() -> rounds.incrementAndGet() > 0 && writing.get()), null);
        Thread.ofPlatform().start(writer);
        try {
            Eventually.holds("the writer to begin", () -> rounds.get() > 10);
            archive().save("a", shards);
        } finally {
            writing.set(false);
        }
        writer.get();
        assertOneMoment();
    }

    private void assertOneMoment() {
        long first = Long.parseLong(inFile(0, jedis -> jedis.get(FIRST)));
        assertThat(Long.parseLong(inFile(1, jedis -> jedis.get(SECOND)))).isBetween(first - 1, first);
    }

    @Test
    void aBackupIsOneMomentAcrossTheShards() throws Exception {
        assertOneMomentUnderWrites(both());
    }

    @Test
    void soIsOneThatIsTakenFromTheMasters() throws Exception {
        assertOneMomentUnderWrites(of(Duration.ofMinutes(2), Stream.of(List.of(master(0)), List.of(master(1)))));
    }

    @Test
    void anAttemptWhosePauseSomebodyLiftsIsThrownAway() throws Exception {
        // The second shard forks late, because its replica is behind.
        replica(1).run(jedis -> jedis.clientPause(Duration.ofMinutes(5).toMillis(), ClientPauseMode.WRITE));
        master(0).run(jedis -> jedis.set(FIRST, "1"));
        master(1).run(jedis -> jedis.set(SECOND, "1"));
        long forks = replica(0).count("total_forks");
        FutureTask<Manifest> saving = new FutureTask<>(() -> archive().save("a", both()));
        Thread.ofPlatform().start(saving);
        try {
            Eventually.holds("the first shard's fork", () -> replica(0).count("total_forks") > forks);
            cluster.nodes().subList(0, 2).forEach(master -> master.run(Jedis::clientUnpause));
            master(0).run(jedis -> jedis.incr(FIRST));
            master(1).run(jedis -> jedis.incr(SECOND));
        } finally {
            replica(1).run(Jedis::clientUnpause);
        }

        saving.get();
        assertOneMoment();
    }

    @Test
    void aHoldOnWritesThatTheSidecarHasPutOutlastsTheBackupAndItsPause() throws IOException {
        master(0).run(jedis -> jedis.clientPause(Duration.ofMinutes(5).toMillis(), ClientPauseMode.WRITE));
        try (Jedis held = master(0).connect()) {
            archive().save("a", both());
            master(1).run(jedis -> jedis.set(SECOND, "the backup's pause has ended"));

            held.getConnection().sendCommand(Protocol.Command.DEL, FIRST);
            held.getConnection().getMany(0);
            Eventually.holds("the write to wait", () -> master(0).count("blocked_clients") == 1);
        } finally {
            master(0).run(Jedis::clientUnpause);
        }
    }

    @Test
    void noBackupIsTakenOfASlotThatStaysOpenOrWithAShardLeftOut() {
        assertThatThrownBy(() -> archive().save("a", shards(Duration.ZERO, 0, 0)))
                .hasMessageContaining("every slot exactly once");
        String target = id(1);
        master(0).run(jedis -> jedis.clusterSetSlotMigrating(7, target));
        try {
            assertThatThrownBy(() -> archive().save("a", shards(Duration.ZERO, 0, 1)))
                    .hasMessageContaining("slots are moving");
        } finally {
            master(0).run(jedis -> jedis.clusterSetSlotStable(7));
        }
        assertThat(volume).isEmptyDirectory();
    }

    private static SlotMigrator moving(Slots slots, RedisServer from, RedisServer to) {
        SlotMigrator sidecar = new SlotMigrator(
                MonotonicClock.SYSTEM,
                RedisConnector.SOCKETS,
                Threads.PLATFORM,
                Address.parse(from.address()),
                () -> login(BackupFixture.GROUP.replicationUser()),
                ConfirmingRelay::new);
        ShardOrder.Move move = new ShardOrder.Move(slots, Address.parse(to.address()), RedisCluster.id(to));
        sidecar.order(new ShardOrder(List.of(), null, null, null, Slots.NONE, 0, move));
        return sidecar;
    }

    @Test
    void noBackupIsTakenDuringAnAtomicMigrationWhichOpensNoSlot() {
        assumeTrue(Engine.current() == Engine.current().newest(), "this engine has no atomic migration");
        try (RedisCluster growing = new RedisCluster(2, BackupFixture.shardUsers())) {
            RedisServer from = growing.node(0);
            RedisServer to = growing.node(1);
            RedisServer replica = growing.addReplicaOf(from);
            from.run(jedis -> jedis.eval("for i = 1, 1000 do redis.call('SET', '{b}' .. i, i) end"));
            from.run(jedis -> jedis.configSet("rdb-key-save-delay", "1000000"));
            long forks = from.count("total_forks");
            try (SlotMigrator _ = moving(new Slots("3300"), from, to)) {
                Eventually.holds("the migration to begin", () -> from.count("total_forks") > forks);

                assertThatThrownBy(() ->
                                archive().save("a", of(Duration.ZERO, Stream.of(List.of(replica, from), List.of(to)))))
                        .hasMessageContaining("slots are moving");
            }
        }
    }

    @Test
    void slotsThatMoveComeToRestForTheBackupAndThenGoOn() throws Exception {
        try (RedisCluster growing = new RedisCluster(1, BackupFixture.shardUsers())) {
            RedisServer from = growing.node(0);
            RedisServer to = growing.addNode();
            RedisServer stillEmpty = growing.addNode();
            from.run(jedis -> jedis.eval("for i = 1, 5000 do redis.call('SET', 'key:' .. i, i) end"));
            int begun = JedisClusterCRC16.getSlot("key:1");
            to.run(jedis -> jedis.clusterSetSlotImporting(begun, RedisCluster.id(from)));
            from.run(jedis -> jedis.clusterSetSlotMigrating(begun, RedisCluster.id(to)));
            Slots moving = new Slots(begun + "-" + (begun + 200));

            FutureTask<Manifest> saving = new FutureTask<>(() -> archive()
                    .save("a", of(Duration.ofMinutes(2), Stream.of(List.of(from), List.of(to), List.of(stillEmpty)))));
            Thread.ofPlatform().start(saving);
            Eventually.holds(
                    "the backup to ask", () -> from.ask(Jedis::clientList).contains("rcp-hold-slots"));
            try (SlotMigrator _ = moving(moving, from, to)) {
                assertThat(saving.get().parts())
                        .extracting(Manifest.Part::heldSlots)
                        .containsExactly(Slots.ALL.minus(moving.first(1)), moving.first(1));
                Eventually.holds(
                        "the move to go on",
                        () -> ClusterNodes.parse(to.ask(Jedis::clusterNodes))
                                .myself()
                                .slots()
                                .equals(moving));
            }
            assertThat(this.<String>inFile(1, jedis -> jedis.get("key:1"))).isEqualTo("1");
            assertThat(inFile(0, Jedis::dbSize) + inFile(1, Jedis::dbSize)).isEqualTo(5000);
        }
    }
}
