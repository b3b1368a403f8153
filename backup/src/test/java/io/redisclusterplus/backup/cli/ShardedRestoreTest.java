package io.redisclusterplus.backup.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.redisclusterplus.backup.archive.Archive;
import io.redisclusterplus.backup.redis.NewGroup;
import io.redisclusterplus.backup.store.PermanentException;
import io.redisclusterplus.backup.store.VolumeStore;
import io.redisclusterplus.sync.agent.MemberAgent;
import io.redisclusterplus.sync.shard.DataFolder;
import io.redisclusterplus.sync.volume.StartGate;
import io.redisclusterplus.testkit.Clients;
import io.redisclusterplus.testkit.Commands;
import io.redisclusterplus.testkit.Engine;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.Ports;
import io.redisclusterplus.testkit.RedisServer;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.PodContract;
import io.redisclusterplus.wire.PodScripts;
import io.redisclusterplus.wire.ShardOrder;
import io.redisclusterplus.wire.ShardState;
import io.redisclusterplus.wire.Slots;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import redis.clients.jedis.Jedis;

/** Into the real sidecars of two shards, whose Redis waits at the pod's gate and is restarted as a kubelet would. */
class ShardedRestoreTest {
    private static final Path TWO_SHARDS = BackupFixture.STORED.resolve("two-shards");

    @TempDir
    Path temporary;

    @AutoClose
    Shard first;

    @AutoClose
    Shard second;

    private final class Shard implements AutoCloseable {
        final Address address = new Address("127.0.0.1", Ports.free());
        final Path data = Files.createTempDirectory(temporary, "data");
        final Path gate = Files.createTempDirectory(temporary, "gate");
        final Process kubelet;
        final NewMember member;

        Shard() throws IOException {
            List<String> command = new ArrayList<>(List.of(
                    "sh",
                    "-c",
                    "for run in 1 2 3 4 5 6; do sh -c \"$@\"; done",
                    "kubelet",
                    PodScripts.GATE.replace(PodContract.GATE_FOLDER, gate.toString()),
                    "gate",
                    RedisServer.redis().toString(),
                    "--bind",
                    address.host(),
                    "--port",
                    Integer.toString(address.port()),
                    "--cluster-port",
                    Integer.toString(Ports.free())));
            command.addAll(List.of("--cluster-enabled yes --cluster-require-full-coverage no".split(" ")));
            command.addAll(List.of(BackupFixture.shardUsers()));
            kubelet = new ProcessBuilder(command)
                    .directory(data.toFile())
                    .redirectErrorStream(true)
                    .redirectOutput(gate.resolve("log").toFile())
                    .start();
            member = new NewMember(
                    address,
                    Files.createTempDirectory(temporary, "state"),
                    new MemberAgent.Sharded(
                            new StartGate(gate, InstantSource.system()), new DataFolder(data, address, true, false)),
                    temporary);
            assign(64 << 20, null);
            atGate();
        }

        void assign(long maxmemory, String startAsMaster) throws IOException {
            member.assign(
                    0,
                    maxmemory,
                    assignment -> assignment.shard(
                            new ShardOrder(List.of(), null, startAsMaster, null, Slots.NONE, 0, null)));
        }

        ShardState.Gate atGate() {
            return Eventually.waiting("Redis at its gate")
                    .until(() -> member.report().shard().gate(), waiting -> waiting != null);
        }

        String startAndGet(String key) throws IOException {
            assign(64 << 20, atGate().attempt());
            Eventually.holds("the master to serve", () -> member.report().ready());
            try (Jedis client = Clients.connect(address.host(), address.port(), "clients")) {
                return client.get(key);
            }
        }

        @Override
        public void close() throws IOException {
            member.close();
            Commands.kill(kubelet);
        }
    }

    @BeforeEach
    void startTwoShards() throws IOException {
        BackupFixture.writeSecret(temporary);
        first = new Shard();
        second = new Shard();
    }

    private void restore(Path folder) throws IOException {
        Archive archive = new Archive(new VolumeStore(folder));
        new NewGroup(List.of(first.member.address(), second.member.address()), BackupFixture.GROUP.linkSecret(), false)
                .load(archive, archive.parts(List.of()));
    }

    /** The second part is what the script leaves in that engine. The first is the stored one. */
    private Path backUp(Path program, String script) throws IOException {
        Path folder = temporary.resolve("backup");
        try (RedisServer source = new RedisServer.Launch(program, List.of(), "127.0.0.1", null, List.of()).start()) {
            source.run(jedis -> jedis.eval(script));
            source.run(Jedis::save);
            new Archive(new VolumeStore(folder))
                    .save(
                            "a",
                            () -> List.of(
                                    part(TWO_SHARDS.resolve("dump-0.rdb"), "0-8191"),
                                    part(source.folder().resolve("dump.rdb"), "8192-16383")));
        }
        return folder;
    }

    private static Archive.Snapshot part(Path file, String slots) throws IOException {
        return new Archive.Snapshot(
                Files.newInputStream(file),
                "g",
                "Engine 1",
                InstantSource.system().instant(),
                List.of(0),
                new Slots(slots),
                1,
                List.of());
    }

    private void assertNoShardHasAPart() {
        for (Shard shard : List.of(first, second)) {
            Eventually.holds(
                    "the part to go",
                    () -> Files.notExists(shard.data.resolve("dump.rdb"))
                            && shard.atGate().saved() == null);
        }
    }

    @Test
    void aBackupOfTheFirstReleaseIsRestored() throws IOException {
        restore(TWO_SHARDS);

        assertThat(first.atGate().saved().slots()).hasToString("0-8191");
        assertThat(second.atGate().saved().slots()).hasToString("8192-16383");
        assertThat(List.of(first.startAndGet("b"), second.startAndGet("a"))).containsExactly("2", "1");
    }

    @Test
    void onePartThatDoesNotFitLeavesNoShardAnyUntilThereIsRoom() throws IOException {
        Path backup = backUp(
                RedisServer.redis(), "for i = 1, 2000 do redis.call('SET', '{a}' .. i, string.rep('x', 10000)) end");
        second.assign(8 << 20, null);

        assertThatThrownBy(() -> restore(backup))
                .isInstanceOf(PermanentException.class)
                .hasMessageContaining("maxmemory is 8");
        assertNoShardHasAPart();

        second.assign(64 << 20, null);
        restore(backup);
        assertThat(second.startAndGet("{a}2000")).hasSize(10_000);
    }

    @Test
    void onePartThatRedisCannotReadLeavesNoShardAny() throws IOException {
        assumeTrue(Engine.current() != Engine.VALKEY_9_1, "no engine is later");
        Path backup = backUp(Engine.VALKEY_9_1.program(), "redis.call('SET', 'a', 1)");

        assertThatThrownBy(() -> restore(backup)).hasMessageContaining("did not load the backup, which Engine 1 wrote");
        assertNoShardHasAPart();
    }

    @Test
    void aRedisOnTrialWhoseSidecarDiedIsStoppedAndItsFileDeleted() throws IOException {
        first.member.close();
        Files.copy(TWO_SHARDS.resolve("dump-0.rdb"), first.data.resolve("dump.rdb"));
        Files.writeString(first.data.resolve("unproven-backup"), "");
        new StartGate(first.gate, InstantSource.system()).open(false);
        Eventually.holds(
                "Redis to run",
                () -> Files.readString(first.gate.resolve("log")).contains("Ready to accept"));

        first.member.start();

        assertNoShardHasAPart();
    }
}
