package io.redisclusterplus.sync.agent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.redisclusterplus.testkit.Commands;
import io.redisclusterplus.testkit.DataSets;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.RedisServer;
import io.redisclusterplus.wire.BackupLoad;
import io.redisclusterplus.wire.GroupIdentity;
import io.redisclusterplus.wire.Link;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.MemberReport.Origin;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.NullSource;
import org.junit.jupiter.params.provider.ValueSource;
import redis.clients.jedis.Jedis;

/** The ways in which a group comes by data other than through writes: volumes and backups. */
@Timeout(240)
class StartingDataTest {
    private static final GroupIdentity GROUP = new GroupIdentity("ours", "token");

    @TempDir
    private Path folder;

    private static MemberReport.RedisState afterPowerCut(Pod pod) throws IOException {
        pod.powerCycle();
        pod.assign(8, null, null);
        pod.awaitSettled();
        return pod.report().redis();
    }

    private static void awaitNoted(Pod pod) {
        Eventually.waiting("the volume's notes")
                .ignoreExceptions()
                .until(() ->
                        Files.readString(pod.redis.folder().resolve("rcp.json")).contains("\"keys\":true"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"RDB", "AOF"})
    void aCopyOnAVolumeComesBackWithItsTermAndServesNobodyUntilItIsChosen(String mode) throws IOException {
        try (Pod master = new Pod(GROUP, folder, null, mode);
                Pod replica = new Pod(GROUP, folder, null, mode)) {
            master.assign(7, master.asMaster(7), null);
            master.awaitReady(true);
            master.redis.run(DataSets::everyType);
            String data = master.redis.digest();
            replica.assign(7, master.asMaster(7), master);
            awaitNoted(master);
            awaitNoted(replica);
            Eventually.holds(
                    "a save",
                    () -> mode.equals("AOF")
                            || Files.exists(replica.redis.folder().resolve("dump.rdb")));

            MemberReport.RedisState back = afterPowerCut(replica);
            assertThat(back).extracting("whole", "term", "origin").containsExactly(true, 7L, Origin.VOLUME);
            assertThat(replica.report().ready()).isFalse();
            if (mode.equals("AOF")) {
                assertThat(afterPowerCut(master).origin()).isEqualTo(Origin.MASTERS_VOLUME);
            }

            replica.born += 60;
            assertThat(afterPowerCut(replica).term())
                    .as("under a later resource")
                    .isNegative();
            replica.assign(9, replica.asMaster(9), null);
            replica.awaitReady(true);
            assertThat(replica.redis.digest()).isEqualTo(data);
        }
    }

    @Test
    void theRdbFileOfAMasterThatNoReplicaFollowedComesBackWithItsTerm() throws IOException {
        try (Pod pod = new Pod(GROUP, folder, null, "RDB")) {
            pod.assign(7, pod.asMaster(7), null);
            pod.awaitReady(true);
            pod.redis.run(jedis -> jedis.set("k", "v"));
            awaitNoted(pod);
            Eventually.passes(
                    () -> assertThatCode(() -> pod.redis.run(Jedis::save)).doesNotThrowAnyException());

            assertThat(afterPowerCut(pod))
                    .extracting("whole", "term", "replicationId")
                    .containsExactly(true, 7L, "");
        }
    }

    @Test
    void aVolumeWhoseDataFileIsGoneClaimsNothing() throws IOException {
        try (Pod pod = new Pod(GROUP, folder, null, "AOF")) {
            pod.assign(7, pod.asMaster(7), null);
            pod.awaitReady(true);
            pod.redis.run(jedis -> jedis.set("k", "v"));
            awaitNoted(pod);
            Commands.run("rm", "-r", pod.redis.folder() + "/appendonlydir");
            assertThat(afterPowerCut(pod).whole()).isFalse();
        }
    }

    private static void load(Pod pod, byte[] file, boolean commit) throws IOException {
        try (Link link = pod.open()) {
            link.ask(new BackupLoad(file.length, null, 0), BackupLoad.Ready.class);
            link.connection().write(file);
            if (commit) {
                link.ask(new BackupLoad.Commit(), BackupLoad.Done.class);
            }
        }
    }

    @ParameterizedTest
    @NullSource
    @ValueSource(strings = {"RDB", "AOF"})
    void aBackupIsKeptOnlyWhenCommittedAndOverwritesNothing(String storage) throws IOException {
        try (RedisServer source = RedisServer.start();
                Pod pod = new Pod(GROUP, folder, null, storage)) {
            source.run(DataSets::everyType);
            source.run(Jedis::save);
            byte[] file = Files.readAllBytes(source.folder().resolve("dump.rdb"));
            pod.assign(0, null, null);
            pod.awaitSettled();

            load(pod, file, false);
            load(pod, file, true);
            assertThatThrownBy(() -> load(pod, file, true)).hasMessageContaining("has data already");
            Eventually.holds("a whole copy", () -> pod.report().redis().whole());
            pod.assign(1, pod.asMaster(1), null);
            pod.awaitReady(true);
            assertThat(pod.redis.digest()).isEqualTo(source.digest());
            assertThatThrownBy(() -> load(pod, file, true)).hasMessageContaining("has had a master");
        }
    }
}
