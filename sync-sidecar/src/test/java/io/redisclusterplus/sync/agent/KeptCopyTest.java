package io.redisclusterplus.sync.agent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import io.redisclusterplus.testkit.DataSets;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.RedisServer;
import io.redisclusterplus.wire.GroupIdentity;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.Vitals;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import redis.clients.jedis.Jedis;

/** What becomes of a copy when its group hibernates, a fill replaces it, it is damaged, or its pod stops. */
@Timeout(240)
class KeptCopyTest {
    private static final GroupIdentity GROUP = new GroupIdentity("ours", "token");
    private static final int OWN_KEYS = 50;
    private static final String ON_SIGTERM = "shutdown-on-sigterm";

    @TempDir
    private Path folder;

    @AutoClose
    private Pod master;

    @AutoClose
    private Pod replica;

    private void start(String storage) throws IOException {
        master = new Pod(GROUP, folder, null, storage);
        replica = new Pod(GROUP, folder, null, storage);
        master.assign(1, master.asMaster(1), null);
        master.awaitReady(true);
        master.redis.run(jedis -> jedis.set("shared", "key"));
        replica.assign(1, master.asMaster(1), master);
        replica.awaitReady(true);
    }

    /** The replica takes over, and the master goes on for a while. */
    private void split(int ownKeys) throws IOException {
        replica.redis.awaitCaughtUpWith(master.redis);
        replica.assign(2, replica.asMaster(2), null);
        Eventually.holds("the successor", () -> replica.report().redis().writable());
        Eventually.waiting("the volume to note an offset")
                .ignoreExceptions()
                .until(() -> !master.redis.info("aof_enabled").equals("1")
                        || Files.readString(master.redis.folder().resolve("rcp.json"))
                                .contains("aofSize"));
        master.redis.run(jedis -> IntStream.range(0, ownKeys).forEach(key -> jedis.set("own" + key, "value")));
    }

    private void rejoin() throws IOException {
        master.assign(2, replica.asMaster(2), replica);
        Eventually.holds(
                "the old master to follow",
                () -> master.redis.info("master_link_status").equals("up")
                        && master.report().ready());
        assertThat(master.redis.digest()).isEqualTo(replica.redis.digest());
    }

    @ParameterizedTest
    @CsvSource({"RDB, false", "RDB, true", "AOF, false", "AOF, true"})
    void aCopyWithWritesOfItsOwnIsKeptAsideAndReported(String storage, boolean restarts) throws IOException {
        start(storage);
        split(OWN_KEYS);
        if (restarts) {
            Eventually.passes(
                    () -> assertThatCode(() -> master.redis.run(Jedis::save)).doesNotThrowAnyException());
            master.powerCycle();
        }
        rejoin();
        Path kept = master.redis.folder().resolve("discarded");
        assertThat(master.report().vitals().discarded()).contains("had about 1 KiB of writes", kept.toString());
        try (RedisServer opened =
                RedisServer.start("--dir", kept.toString(), "--appendonly", storage.equals("AOF") ? "yes" : "no")) {
            assertThat(opened.<Long>ask(Jedis::dbSize)).isEqualTo(1 + OWN_KEYS);
        }
    }

    @Test
    void withNoVolumeItIsReportedAllTheSame() throws IOException {
        start(null);
        split(OWN_KEYS);
        rejoin();
        assertThat(master.report().vitals().discarded()).contains("had about 1 KiB of writes", "no volume");
    }

    @Test
    void anAofThatHasNothingOfItsOwnGoesInSilence() throws IOException {
        start("AOF");
        split(0);
        master.powerCycle();
        rejoin();
        assertThat(master.report().vitals().discarded()).isNull();
        assertThat(master.redis.folder().resolve("discarded")).doesNotExist();
    }

    @ParameterizedTest
    @ValueSource(strings = {"RDB", "AOF"})
    void aMasterThatHibernatesSavesEveryWriteThoughItHasNoSavePoints(String storage) throws IOException {
        start(storage);
        master.redis.run(DataSets::everyType);
        String data = master.redis.digest();
        master.send(master.vacancy(2).hibernate(true).build());
        Eventually.holds("the save", () -> master.inquire().vitals().disk() == Vitals.Disk.SAVED);
        master.powerCycle();
        master.assign(3, master.asMaster(3), null);
        master.awaitReady(true);
        assertThat(master.redis.digest()).isEqualTo(data);
    }

    @Test
    void aReplicaThatCannotSaveStopsOnSigtermAndAMasterDoesNot() throws IOException {
        start("RDB");
        split(0);
        rejoin();
        Eventually.holds(
                "the former master's setting",
                () -> master.redis.setting(ON_SIGTERM).equals("force"));
        Eventually.holds(
                "its successor's", () -> replica.redis.setting(ON_SIGTERM).equals("default"));

        ProcessHandle successor = terminateWithABrokenDisk(replica.redis);
        Eventually.holds("its refusal", () -> replica.redis.log().contains("can't exit"));
        ProcessHandle former = terminateWithABrokenDisk(master.redis);

        Eventually.holds("the replica to stop", () -> !former.isAlive());
        assertThat(successor.isAlive()).isTrue();
    }

    private static ProcessHandle terminateWithABrokenDisk(RedisServer redis) {
        Path file = redis.folder().resolve("dump.rdb");
        // A save that is under way may put the file back.
        Eventually.waiting("a folder in the file's place").ignoreExceptions().until(() -> {
            Files.deleteIfExists(file);
            return Files.isDirectory(Files.createDirectories(file.resolve("in-the-way")));
        });
        redis.run(jedis -> jedis.configSet("save", "300 1"));
        ProcessHandle process = ProcessHandle.of(redis.pid()).orElseThrow();
        process.destroy();
        return process;
    }

    @Test
    void aNewPodThatWasDeletedAndGotNoSignalStopsByItself() throws IOException {
        start(null);
        ProcessHandle redis = ProcessHandle.of(replica.redis.pid()).orElseThrow();
        replica.send(
                replica.vacancy(1).master(master.asMaster(1)).terminating(true).build());

        assertThat(replica.awaitSelfTermination()).isTrue();

        Eventually.holds("its Redis to stop", () -> !redis.isAlive());
    }

    @Test
    void aUsersChoiceOfHowToStopIsKept() throws IOException {
        start("RDB");
        replica.send(replica.assignment(1, master.asMaster(1), master, Map.of(ON_SIGTERM, "nosave")));
        Eventually.holds(
                "the user's value", () -> replica.redis.setting(ON_SIGTERM).equals("nosave"));
        replica.send(replica.assignment(2, replica.asMaster(2), null, Map.of(ON_SIGTERM, "nosave")));
        Eventually.holds("the promotion", () -> replica.report().redis().writable());

        assertThat(replica.redis.setting(ON_SIGTERM)).isEqualTo("nosave");
    }

    @Test
    void damagedFilesStayUntilTheOperatorSaysThatTheyAreNotTheOnlyCopy() throws IOException {
        start("RDB");
        Path file = replica.redis.folder().resolve("dump.rdb");
        Eventually.holds("a save", () -> Files.exists(file));
        replica.redis.kill();
        Files.writeString(file, "garbage");
        Eventually.holds("the sidecar to notice", () -> replica.report().health() == MemberReport.Health.DOWN);
        assertThat(file).hasContent("garbage");
        replica.send(replica.vacancy(1)
                .master(master.asMaster(1))
                .source(master.link)
                .setAside(true)
                .build());
        Eventually.holds("the file to go", () -> !Files.exists(file));
        assertThat(replica.redis.folder().resolve("damaged/dump.rdb")).hasContent("garbage");
        replica.redis.restart();
        replica.redis.awaitCaughtUpWith(master.redis);
        assertThat(replica.report().vitals().discarded()).isNull();
    }
}
