package io.redisclusterplus.sync.agent;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.Redis;
import io.redisclusterplus.redis.SettingsWriter;
import io.redisclusterplus.redis.SnapshotStream;
import io.redisclusterplus.sync.replica.MemberStateStore;
import io.redisclusterplus.sync.settings.FillStage;
import io.redisclusterplus.sync.settings.LiveSettings;
import io.redisclusterplus.sync.task.StateFile;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.RedisServer;
import io.redisclusterplus.time.MonotonicClock;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.GroupIdentity;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(240)
class SettingsTest {
    private static final GroupIdentity GROUP = new GroupIdentity("ours", "token");
    private static final Map<String, String> USUAL = Map.of(
            "repl-timeout", "60",
            "repl-diskless-sync-delay", "5",
            "rdbcompression", "yes",
            "repl-diskless-load", "disabled",
            "replica-lazy-flush", "yes");

    @AutoClose
    private Pod pod;

    @AutoClose
    private Redis redis;

    @BeforeEach
    void startMaster(@TempDir Path folder) throws IOException {
        pod = new Pod(GROUP, folder, null, null, "--replica-lazy-flush yes");
        redis = new Redis(pod.address, new Login("", "password"));
        pod.send(pod.assignment(1, pod.asMaster(1), null, Map.of("hz", "11", "repl-backlog-size", "1mb")));
        pod.awaitReady(true);
    }

    private void awaitSettings(Map<String, String> wanted) {
        Eventually.passes(() -> assertThat(redis.settings(wanted.keySet())).isEqualTo(wanted));
    }

    /** A sidecar's settings get to that stage, and nothing more is heard of them. */
    @ParameterizedTest
    @CsvSource({
        "AWAITING_SNAPSHOT, repl-timeout, 3",
        "FORKING, repl-diskless-sync-delay, 0",
        "LOADING_BESIDE_OLD_DATA, repl-diskless-load, swapdb",
        "LOADING_THROUGH_FILE, replica-lazy-flush, no"
    })
    void whatASidecarThatIsKilledDuringAFillLeavesIsPutBack(FillStage stage, String name, String left)
            throws IOException {
        pod.stopSidecar();
        MemberStateStore state = new MemberStateStore(StateFile.at(pod.folder.resolve("member.json")));
        new LiveSettings(new SettingsWriter(MonotonicClock.SYSTEM, state)).during(stage, redis);
        assertThat(redis.setting(name)).hasValue(left);

        pod.startSidecar();

        awaitSettings(USUAL);
    }

    @Test
    void aChangeByHandIsUndoneUnlessNothingIsWantedOfThatSetting() throws IOException {
        pod.redis.run(jedis -> jedis.configSet(Map.of(
                "hz", "12", "repl-backlog-size", "2mb", "repl-timeout", "3", "maxclients", "99", "timeout", "77")));

        awaitSettings(Map.of(
                "hz",
                "11",
                "repl-backlog-size",
                "1048576",
                "repl-timeout",
                "60",
                "maxclients",
                "10000",
                "timeout",
                "77"));
    }

    @Test
    void whatAnotherProcessBorrowsStaysWhileItIsConnectedAndNoLonger() throws IOException {
        pod.stopSidecar();
        SettingsWriter owner = new SettingsWriter();
        Map<String, String> wanted = Map.of("repl-diskless-sync-delay", "5");
        owner.apply(redis, wanted.keySet(), () -> wanted);

        try (Redis backup = new Redis(pod.address, new Login(GROUP.redisUser(), GROUP.passwordOf(GROUP.redisUser())))) {
            SettingsWriter.borrow(backup, SnapshotStream.FORK_AT_ONCE);
            owner.apply(redis, wanted.keySet(), () -> wanted);
            assertThat(redis.setting("repl-diskless-sync-delay")).hasValue("0");
        }

        Eventually.passes(() -> {
            owner.apply(redis, wanted.keySet(), () -> wanted);
            assertThat(redis.settings(wanted.keySet())).isEqualTo(wanted);
        });
        pod.startSidecar();
    }

    @Test
    void aSourceThatForksForTwoJoinersKeepsItsSettingsForTheSecondAndThenGetsItsOwnBack() throws IOException {
        try (RedisServer own = RedisServer.start("--repl-diskless-sync-delay", "7");
                Redis source = new Redis(Address.parse(own.address()), Login.NONE)) {
            LiveSettings live = new LiveSettings(new SettingsWriter());
            SettingsWriter.Loan first = live.during(FillStage.FORKING, source);
            SettingsWriter.Loan second = live.during(FillStage.FORKING, source);

            first.close();
            assertThat(own.setting("repl-diskless-sync-delay")).isEqualTo("0");
            own.run(jedis -> jedis.configSet("repl-diskless-sync", "no"));
            second.close();

            assertThat(own.setting("repl-diskless-sync-delay")).isEqualTo("7");
            assertThat(own.setting("repl-diskless-sync"))
                    .as("what its user has changed meanwhile")
                    .isEqualTo("no");
        }
    }
}
