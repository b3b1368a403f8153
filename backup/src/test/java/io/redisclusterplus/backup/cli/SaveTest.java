package io.redisclusterplus.backup.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.testkit.Commands;
import io.redisclusterplus.testkit.DataSets;
import io.redisclusterplus.testkit.Engine;
import io.redisclusterplus.testkit.Ports;
import io.redisclusterplus.testkit.RedisServer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SaveTest {
    @TempDir
    Path temporary;

    private List<String> volume() {
        return List.of("--volume=" + temporary.resolve("volume"), "--path=/a//b/");
    }

    private Path rdb() {
        return temporary.resolve("volume/a/b/dump-0.rdb");
    }

    @ParameterizedTest
    @ValueSource(strings = {"yes", "no"})
    void aBackupIsAStandardRdbFromTheReplica(String diskless) throws IOException {
        try (BackupFixture fixture = new BackupFixture(RedisServer.redis(), temporary)) {
            fixture.master.run(jedis -> DataSets.images(jedis, 20));
            fixture.replica.awaitCaughtUpWith(fixture.master);
            fixture.replica.run(jedis -> jedis.configSet("repl-diskless-sync", diskless));
            long forks = fixture.master.count("total_forks");

            BackupFixture.Outcome saved =
                    fixture.save(volume(), "--members=" + fixture.master.address() + "," + fixture.replica.address());

            assertThat(saved.status()).as(saved.result()).isZero();
            assertThat(saved.result())
                    .contains(Commands.run("sha256sum", rdb().toString()).substring(0, 64), fixture.replica.address());
            // A Redis that loads a file checks its checksum too.
            assertThat(BackupFixture.digestOf(RedisServer.redis(), rdb())).isEqualTo(fixture.master.digest());
            assertThat(fixture.master.count("total_forks")).isEqualTo(forks);
            assertThat(fixture.replica.<List<?>>ask(jedis -> jedis.aclLog())).isEmpty();
        }
    }

    @Test
    void valkeyIsBackedUpInItsOwnFormat() throws IOException {

        Path valkey = Engine.VALKEY_9_1.program();
        try (BackupFixture fixture = new BackupFixture(valkey, temporary)) {
            fixture.master.run(jedis -> jedis.hexpire("hash:small", 86_400, "field-1"));
            fixture.replica.awaitCaughtUpWith(fixture.master);

            assertThat(fixture.save(volume(), "--members=" + fixture.replica.address())
                            .result())
                    .contains("\"Valkey ");
            assertThat(BackupFixture.digestOf(valkey, rdb())).isEqualTo(fixture.master.digest());
        }
    }

    @Test
    void theMasterIsUsedOnlyWhenAllowedAndAStaleReplicaNever() throws IOException {
        try (BackupFixture fixture = new BackupFixture(RedisServer.redis(), temporary)) {
            fixture.replica.run(jedis -> jedis.replicaof("127.0.0.1", Ports.free()));
            String both = "--members=" + fixture.replica.address() + "," + fixture.master.address();

            BackupFixture.Outcome refused = fixture.save(volume(), both);
            assertThat(refused.status()).isEqualTo(1);
            assertThat(refused.result()).contains("is not in sync", "is the master");
            assertThat(rdb().getParent()).doesNotExist();

            assertThat(fixture.save(volume(), both, "--allow-master=true").result())
                    .contains(fixture.master.address());
            assertThat(rdb()).exists();
        }
    }
}
