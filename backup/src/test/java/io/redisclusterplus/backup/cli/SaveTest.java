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
        try (Scene scene = new Scene(RedisServer.redis(), temporary)) {
            scene.master.run(jedis -> DataSets.images(jedis, 20));
            scene.replica.awaitCaughtUpWith(scene.master);
            scene.replica.run(jedis -> jedis.configSet("repl-diskless-sync", diskless));
            long forks = scene.master.count("total_forks");

            Scene.Outcome saved =
                    scene.save(volume(), "--members=" + scene.master.address() + "," + scene.replica.address());

            assertThat(saved.status()).as(saved.result()).isZero();
            assertThat(saved.result())
                    .contains(Commands.run("sha256sum", rdb().toString()).substring(0, 64), scene.replica.address());
            // A Redis that loads a file checks its checksum too.
            assertThat(Scene.digestOf(RedisServer.redis(), rdb())).isEqualTo(scene.master.digest());
            assertThat(scene.master.count("total_forks")).isEqualTo(forks);
            assertThat(scene.replica.<List<?>>ask(jedis -> jedis.aclLog())).isEmpty();
        }
    }

    @Test
    void valkeyIsBackedUpInItsOwnFormat() throws IOException {

        Path valkey = Engine.VALKEY_9_1.program();
        try (Scene scene = new Scene(valkey, temporary)) {
            scene.master.run(jedis -> jedis.hexpire("hash:small", 86_400, "field-1"));
            scene.replica.awaitCaughtUpWith(scene.master);

            assertThat(scene.save(volume(), "--members=" + scene.replica.address())
                            .result())
                    .contains("\"Valkey ");
            assertThat(Scene.digestOf(valkey, rdb())).isEqualTo(scene.master.digest());
        }
    }

    @Test
    void theMasterIsUsedOnlyWhenAllowedAndAStaleReplicaNever() throws IOException {
        try (Scene scene = new Scene(RedisServer.redis(), temporary)) {
            scene.replica.run(jedis -> jedis.replicaof("127.0.0.1", Ports.free()));
            String both = "--members=" + scene.replica.address() + "," + scene.master.address();

            Scene.Outcome refused = scene.save(volume(), both);
            assertThat(refused.status()).isEqualTo(1);
            assertThat(refused.result()).contains("is not in sync", "is the master");
            assertThat(rdb().getParent()).doesNotExist();

            assertThat(scene.save(volume(), both, "--allow-master=true").result())
                    .contains(scene.master.address());
            assertThat(rdb()).exists();
        }
    }
}
