package io.redisclusterplus.backup.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.redisclusterplus.backup.archive.Archive;
import io.redisclusterplus.backup.redis.NewGroup;
import io.redisclusterplus.backup.store.RefusalException;
import io.redisclusterplus.backup.store.Store;
import io.redisclusterplus.backup.store.VolumeStore;
import io.redisclusterplus.sync.agent.MemberAgent;
import io.redisclusterplus.sync.agent.Sidecar;
import io.redisclusterplus.sync.fill.Filler;
import io.redisclusterplus.sync.memory.CgroupReader;
import io.redisclusterplus.sync.memory.ForkGuard;
import io.redisclusterplus.sync.rdma.Rdma;
import io.redisclusterplus.sync.role.GroupToken;
import io.redisclusterplus.testkit.DataSets;
import io.redisclusterplus.testkit.Engine;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.RedisServer;
import io.redisclusterplus.testkit.TestCertificates;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.Link;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.OperatorKey;
import io.redisclusterplus.wire.PodContract;
import io.redisclusterplus.wire.RedisUser;
import io.redisclusterplus.wire.Tls;
import io.redisclusterplus.wire.TransportPolicy;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** From a real replica, through a volume, into a real sidecar and its Redis. */
class RestoreTest {
    @TempDir
    Path temporary;

    @AutoClose
    Sidecar sidecar;

    @AutoClose
    RedisServer target;

    @AutoClose
    BackupFixture fixture;

    private List<String> volume;
    private Path rdb;

    private void backUpAndStartAMember(Path secret) throws IOException {
        fixture = new BackupFixture(RedisServer.redis(), secret);
        fixture.master.run(jedis -> DataSets.images(jedis, 100));
        fixture.replica.awaitCaughtUpWith(fixture.master);
        volume = List.of("--volume=" + temporary, "--path=backup");
        rdb = temporary.resolve("backup/dump-0.rdb");
        assertThat(fixture.save(volume, "--members=" + fixture.replica.address())
                        .result())
                .contains("sha256");

        target = fixture.launch.start();
        target.run(jedis -> jedis.replicaof(PodContract.NOWHERE.host(), PodContract.NOWHERE.port()));
        OperatorKey operator = OperatorKey.generate();
        Files.writeString(secret.resolve(PodContract.OPERATOR_PUBLIC_KEY), operator.publicKey());
        MemberAgent.Settings member =
                new MemberAgent.Settings("pod", Address.parse(target.address()), temporary, 8 << 20, null, null);
        sidecar = new Sidecar(
                new Sidecar.Settings(
                        "g-0",
                        member,
                        new Address("127.0.0.1", 0),
                        Duration.ZERO,
                        new Filler.Limits(member.tableBytes(), temporary, 1 << 20, () -> 0)),
                new GroupToken(BackupFixture.GROUP.uid(), secret.resolve("token"), fixture.tls ? Tls.in(secret) : null),
                new Rdma.Unavailable("no device"),
                new ForkGuard(new CgroupReader(temporary), 0));
        try (Link link = Link.open(
                "the sidecar",
                sidecar.address(),
                BackupFixture.GROUP.linkSecret(),
                fixture.tls,
                Duration.ofMinutes(1))) {
            List<RedisUser> users = List.of(RedisUser.withPassword("default", "clients", "~* &* +@all"));
            Assignment.Tuning tuning = new Assignment.Tuning(TransportPolicy.TCP, 10, users, Map.of(), null, null);
            link.send(operator.prove(link));
            link.ask(Assignment.to("pod", 0, tuning).build(), MemberReport.class);
        }
        Eventually.holds(
                "the member to see its Redis", () -> sidecar.member().report().redis() != null);
    }

    private BackupFixture.Outcome restore() throws IOException {
        return fixture.restore(volume, sidecar.address());
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void everyTypeComesBackAndASecondRestoreOverwritesNothing(boolean tls) throws IOException {
        backUpAndStartAMember(tls ? new TestCertificates(temporary).issue() : temporary);

        assertThat(restore().result()).startsWith("Loaded");
        assertThat(target.digest()).isEqualTo(fixture.master.digest());

        assertThat(restore().result()).contains("overwrites nothing");
    }

    @Test
    void redisSeesNothingOfACorruptBackup() throws IOException {
        backUpAndStartAMember(temporary);
        byte[] bytes = Files.readAllBytes(rdb);
        bytes[bytes.length / 2] ^= 1;
        Files.write(rdb, bytes);

        BackupFixture.Outcome refused = restore();

        assertThat(refused.status()).isEqualTo(3);
        assertThat(refused.result()).contains("is corrupt");
        assertThat(target.log()).doesNotContain("Full resync");
    }

    @Test
    void keysOutsideDatabaseZeroAreRefusedForAShardedGroup() throws IOException {
        backUpAndStartAMember(temporary);

        BackupFixture.Outcome refused = fixture.restore(volume, sidecar.address(), sidecar.address());

        assertThat(refused.status()).isEqualTo(3);
        assertThat(refused.result()).contains("keys in the databases [7, 15]");
    }

    @Test
    void aFileThatChangesAfterItWasCheckedIsNotCommitted() throws IOException {
        backUpAndStartAMember(temporary);
        byte[] sound = Files.readAllBytes(rdb);
        // Without its own CRC, it is still a file that Redis would load.
        byte[] changed = sound.clone();
        Arrays.fill(changed, changed.length - Long.BYTES, changed.length, (byte) 0);
        Iterator<byte[]> readings = List.of(sound, changed).iterator();
        Archive archive = new Archive(new VolumeStore(rdb.getParent()));
        NewGroup member = new NewGroup(List.of(sidecar.address()), BackupFixture.GROUP.linkSecret(), false);

        assertThatThrownBy(() -> member.load(new Archive(new Changing(readings)), archive.parts(List.of())))
                .isInstanceOf(RefusalException.class);

        Eventually.holds("Redis to drop it", () -> target.info("master_port").equals("1"));
        assertThat(target.log()).contains("Full resync");
        assertThat(target.info("db0")).isEmpty();
        assertThat(restore().result()).startsWith("Loaded");
    }

    @Test
    void aRedisThatIsTooOldForTheBackupSaysSo() throws IOException {
        assumeTrue(Engine.current() != Engine.VALKEY_9_1, "no engine is later");
        backUpAndStartAMember(temporary);
        volume = List.of("--volume=" + temporary, "--path=later");
        try (BackupFixture later = new BackupFixture(Engine.VALKEY_9_1.program(), temporary)) {
            later.master.run(jedis -> DataSets.images(jedis, 300));
            later.save(volume, "--members=" + later.master.address(), "--allow-master=true");
        }

        assertThat(restore().result()).contains("did not load the backup, which Valkey");
        assertThat(target.info("db0")).isEmpty();
    }

    /** Gives other bytes each time that it is read. */
    private record Changing(Iterator<byte[]> readings) implements Store {
        @Override
        public Optional<InputStream> open(String file) {
            return Optional.of(new ByteArrayInputStream(readings.next()));
        }

        @Override
        public boolean has(String file) {
            return true;
        }

        @Override
        public Upload create(String file) {
            throw new UnsupportedOperationException();
        }

        @Override
        public void delete(String file) {
            throw new UnsupportedOperationException();
        }

        @Override
        public void close() {}
    }
}
