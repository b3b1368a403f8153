package io.redisclusterplus.backup.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.redisclusterplus.backup.archive.Archive;
import io.redisclusterplus.backup.redis.NewGroup;
import io.redisclusterplus.backup.store.PermanentException;
import io.redisclusterplus.backup.store.Store;
import io.redisclusterplus.backup.store.VolumeStore;
import io.redisclusterplus.testkit.DataSets;
import io.redisclusterplus.testkit.Engine;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.RedisServer;
import io.redisclusterplus.testkit.TestCertificates;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.PodContract;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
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
    NewMember sidecar;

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

        startAMember(fixture.launch);
    }

    private void startAMember(RedisServer.Launch launch) throws IOException {
        target = launch.start();
        target.run(jedis -> jedis.replicaof(PodContract.NOWHERE.host(), PodContract.NOWHERE.port()));
        sidecar = new NewMember(Address.parse(target.address()), temporary, null, fixture.secret);
        setMaxmemory(1 << 30);
    }

    private void setMaxmemory(long bytes) throws IOException {
        sidecar.assign(0, bytes, UnaryOperator.identity());
    }

    /** Its file is small, and its data takes about 20 MB. */
    private void backUpWhatCompressesWellAndStartAMember() throws IOException {
        fixture = new BackupFixture(RedisServer.redis(), temporary);
        fixture.master.run(jedis -> jedis.eval("for i = 1, 2000 do redis.call('SET', i, string.rep('x', 10000)) end"));
        volume = List.of("--volume=" + temporary, "--path=backup");
        fixture.save(volume, "--members=" + fixture.master.address(), "--allow-master=true");
        startAMember(fixture.launch);
    }

    private void assertNothingToElect() {
        assertThat(target.info("db0")).isEmpty();
        Eventually.holds("a report", () -> sidecar.report().redis() != null);
        assertThat(sidecar.report().redis().whole()).isFalse();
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
    void aBackupOfTheFirstReleaseIsRestored() throws IOException {
        fixture = new BackupFixture(RedisServer.redis(), temporary);
        startAMember(fixture.launch);
        volume = List.of("--volume=" + BackupFixture.STORED, "--path=one-shard");

        assertThat(restore().result()).startsWith("Loaded");

        target.run(jedis -> {
            jedis.configSet("replica-serve-stale-data", "yes");
            assertThat(List.of(jedis.get("a"), jedis.hget("h", "f"), jedis.select(3), jedis.get("other")))
                    .containsExactly("1", "v", "OK", "3");
        });
    }

    @Test
    void aFileThatIsLargerThanMaxmemoryIsRefusedBeforeTheCopy() throws IOException {
        backUpAndStartAMember(temporary);
        setMaxmemory(4 << 20);

        BackupFixture.Outcome refused = restore();

        assertThat(refused.status()).isEqualTo(3);
        assertThat(refused.result()).contains("maxmemory is 4", "Raise the memory");
        assertThat(target.log()).doesNotContain("Full resync");
    }

    /** The first is too small to let the load end. */
    @ParameterizedTest
    @ValueSource(ints = {4, 20})
    void dataThatDoesNotFitIsNeverOfferedAndIsRestoredOnceThereIsRoom(int mebibytes) throws IOException {
        backUpWhatCompressesWellAndStartAMember();
        setMaxmemory((long) mebibytes << 20);

        BackupFixture.Outcome refused = restore();

        assertThat(refused.result()).contains("maxmemory is " + mebibytes);
        assertThat(refused.status()).isEqualTo(3);
        assertNothingToElect();
        sidecar.close();
        sidecar.start();
        assertNothingToElect();

        setMaxmemory(64 << 20);
        assertThat(restore().result()).startsWith("Loaded");
        assertThat(target.digest()).isEqualTo(fixture.master.digest());
        Eventually.holds("a whole copy", () -> sidecar.report().redis().whole());
    }

    @Test
    void aGroupThatGivesUpABackupWhichDidNotFitStartsEmptyAndIsWhole() throws IOException {
        backUpWhatCompressesWellAndStartAMember();
        setMaxmemory(20 << 20);
        assertThat(restore().status()).isEqualTo(3);

        Assignment.Master self = new Assignment.Master(
                Address.parse(target.address()), sidecar.address(), target.info("run_id"), 1, null);
        sidecar.assign(1, 20 << 20, assignment -> assignment.master(self));

        Eventually.holds(
                "the master to serve",
                () -> sidecar.report().ready() && sidecar.report().redis().whole());
        assertThat(target.info("db0")).isEmpty();
        Eventually.holds("the note to go", () -> Files.notExists(temporary.resolve("unproven-backup")));
    }

    @Test
    void aDatabaseThatTheGroupLacksIsRefusedBeforeTheCopy() throws IOException {
        fixture = new BackupFixture(RedisServer.redis(), temporary);
        List<String> fewer = Stream.concat(fixture.launch.settings().stream(), Stream.of("--databases", "3"))
                .toList();
        startAMember(new RedisServer.Launch(RedisServer.redis(), List.of(), "127.0.0.1", "clients", fewer));
        volume = List.of("--volume=" + BackupFixture.STORED, "--path=one-shard");

        BackupFixture.Outcome refused = restore();

        assertThat(refused.status()).isEqualTo(3);
        assertThat(refused.result()).contains("keys in database 3", "spec.config.databases to 4");
        assertThat(target.log()).doesNotContain("Full resync");
    }

    @Test
    void dataOfAModuleThatTheGroupLacksIsNotLoadedAndTheModuleIsNamed() throws IOException {
        assumeTrue(Engine.current() == Engine.REDIS_7_4, "the modules are those of Redis Stack 7.4");
        fixture = new BackupFixture(RedisServer.redis(), temporary);
        List<String> more = Stream.concat(
                        fixture.launch.settings().stream(),
                        Stream.of("--loadmodule", Engine.module("rejson").toString()))
                .toList();
        volume = List.of("--volume=" + temporary, "--path=backup");
        try (RedisServer source =
                new RedisServer.Launch(RedisServer.redis(), List.of(), "127.0.0.1", "clients", more).start()) {
            source.run(jedis -> jedis.eval("redis.call('JSON.SET', 'document', '$', '[1]')"));
            fixture.save(volume, "--members=" + source.address(), "--allow-master=true");
        }
        startAMember(fixture.launch);

        assertThat(restore().result()).contains("did not load the backup", "with the modules [ReJSON]");
        Eventually.holds(
                "nothing to elect",
                () -> sidecar.report().redis() == null
                        || !sidecar.report().redis().whole());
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
                .isInstanceOf(PermanentException.class);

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
