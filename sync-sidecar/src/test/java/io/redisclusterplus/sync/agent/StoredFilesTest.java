package io.redisclusterplus.sync.agent;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.sync.volume.StoredVolume;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.wire.GroupIdentity;
import io.redisclusterplus.wire.MemberReport;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import redis.clients.jedis.Jedis;

/** A member of a group with one master starts from whatever its volume has. */
@Timeout(240)
@Execution(ExecutionMode.CONCURRENT)
class StoredFilesTest {
    private static final GroupIdentity GROUP = new GroupIdentity("ours", "token");

    @TempDir
    private Path folder;

    private static MemberReport.RedisState offered(Pod pod, long epoch) throws IOException {
        pod.assign(epoch, null, null);
        pod.awaitSettled();
        return pod.report().redis();
    }

    private static void leadAndAwaitMode(Pod pod, long epoch, String mode) throws IOException {
        pod.assign(epoch, pod.asMaster(epoch), null);
        pod.awaitReady(true);
        Eventually.waiting("the volume to be in the mode")
                .ignoreExceptions()
                .until(() -> Files.readString(pod.redis.folder().resolve("rcp.json"))
                        .matches(".*\"aof\":" + mode.equals("AOF") + ".*\"term\":" + epoch + ",.*"));
    }

    @ParameterizedTest
    @CsvSource({
        "RDB, RDB, true",
        "AOF, AOF, true",
        "RDB, AOF, true",
        "AOF, RDB, true",
        "RDB, AOF, false",
        "AOF, RDB, false"
    })
    void aVolumeOfTheFirstReleaseOpensWholeInEitherMode(String stored, String mode, boolean withNotes)
            throws IOException {
        try (Pod pod = new Pod(GROUP, folder, null, mode)) {
            pod.powerCycle(volume -> {
                StoredVolume.replace(volume, stored);
                if (!withNotes) {
                    Files.delete(volume.resolve("rcp.json"));
                }
            });
            assertThat(offered(pod, 8))
                    .extracting("whole", "term")
                    .containsExactly(true, withNotes ? 7 : Long.MIN_VALUE);
            leadAndAwaitMode(pod, 9, mode);
            StoredVolume.assertWhole(pod.redis);
            assertThat(pod.redis.setting("appendonly")).isEqualTo(mode.equals("AOF") ? "yes" : "no");

            pod.powerCycle();
            assertThat(offered(pod, 10).whole()).isTrue();
            assertThat(pod.redis.setting("appendonly")).isEqualTo(mode.equals("AOF") ? "yes" : "no");
            leadAndAwaitMode(pod, 11, mode);
            StoredVolume.assertWhole(pod.redis);
        }
    }

    @ParameterizedTest
    @CsvSource({"RDB, AOF", "AOF, RDB", "AOF, AOF", "RDB, RDB"})
    void theStaleFilesOfAnEarlierModeLoseToTheLaterOnes(String last, String mode) throws IOException {
        try (Pod pod = new Pod(GROUP, folder, null, last)) {
            leadAndAwaitMode(pod, 7, last);
            pod.redis.run(jedis -> jedis.set("text", "the latest"));
            if (last.equals("RDB")) {
                Eventually.waiting("a save").ignoreExceptions().until(() -> pod.redis.ask(Jedis::save) != null);
            }
            pod.storage = mode;
            pod.powerCycle(volume -> StoredVolume.addStale(volume, last.equals("AOF") ? "RDB" : "AOF"));

            assertThat(offered(pod, 8)).extracting("whole", "term").containsExactly(true, 7L);
            leadAndAwaitMode(pod, 9, mode);
            assertThat(pod.redis.<String>ask(jedis -> jedis.get("text"))).isEqualTo("the latest");
        }
    }

    @ParameterizedTest
    @CsvSource({"true", "false"})
    void aDumpIsLoadedBesideAnAofThatNeverHadAKey(boolean hasLed) throws IOException {
        try (Pod pod = new Pod(GROUP, folder, null, "AOF")) {
            if (hasLed) {
                leadAndAwaitMode(pod, 7, "AOF");
            }
            pod.powerCycle(volume -> StoredVolume.addStale(volume, "RDB"));

            assertThat(offered(pod, 8).origin())
                    .isEqualTo(hasLed ? MemberReport.Origin.MASTERS_VOLUME : MemberReport.Origin.VOLUME);
            leadAndAwaitMode(pod, 9, "AOF");
            StoredVolume.assertWhole(pod.redis);
        }
    }
}
