package io.redisclusterplus.sync.agent;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.sync.replica.MemberStateStore;
import io.redisclusterplus.sync.task.StateFile;
import io.redisclusterplus.testkit.DataSets;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.wire.GroupIdentity;
import io.redisclusterplus.wire.RedisUser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import redis.clients.jedis.Jedis;

/** Nothing that fails beside a member's role keeps it from that role. */
@Timeout(240)
class BookkeepingTest {
    private static final GroupIdentity GROUP = new GroupIdentity("ours", "token");

    @TempDir
    private Path folder;

    private static void changeSidecarsRights(Pod pod, String... rules) {
        pod.redis.run(jedis -> jedis.aclSetUser(GROUP.redisUser(), rules));
    }

    private static void awaitFailing(Pod pod, String... tasks) {
        Eventually.passes(
                () -> assertThat(pod.report().rejectedSettings().keySet()).containsExactlyInAnyOrder(tasks));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void noOddMissingOrNewFigureStopsAReportAFillOrARole(boolean missing) throws IOException {
        try (Pod master = new Pod(GROUP, folder, null, "RDB");
                Pod replica = new Pod(GROUP, folder, null, "RDB");
                InfoGarbler beforeMaster = new InfoGarbler(master.redis.port(), missing);
                InfoGarbler beforeReplica = new InfoGarbler(replica.redis.port(), missing)) {
            master.address = beforeMaster.address();
            replica.address = beforeReplica.address();
            for (Pod pod : List.of(master, replica)) {
                pod.stopSidecar();
                pod.startSidecar();
            }
            master.assignVoters(1, master.asMaster(1), replica);
            replica.assignVoters(1, master.asMaster(1), replica);
            replica.awaitReady(true);
            Eventually.holds("writes", () -> master.inquire().redis().writable());
            master.redis.run(DataSets::everyType);
            replica.redis.awaitCaughtUpWith(master.redis);

            master.assign(2, replica.asMaster(2), replica);
            replica.assign(2, replica.asMaster(2), null);

            master.redis.awaitCaughtUpWith(replica.redis);
            assertThat(replica.inquire().redis().writable()).isTrue();
            assertThat(master.redis.digest()).isEqualTo(replica.redis.digest());
        }
    }

    @Test
    void aRefusedSaveIsReportedAndRepeatedWhileTheMemberFillsAndServes() throws IOException {
        try (Pod master = new Pod(GROUP, folder);
                Pod replica = new Pod(GROUP, folder, null, "RDB")) {
            master.assign(1, master.asMaster(1), null);
            master.awaitReady(true);
            changeSidecarsRights(replica, "-bgsave");

            replica.assign(1, master.asMaster(1), master);

            replica.awaitReady(true);
            awaitFailing(replica, "save its copy to the volume");
            changeSidecarsRights(replica, "+bgsave");
            Eventually.holds("a save", () -> Files.exists(replica.redis.folder().resolve("dump.rdb")));
            awaitFailing(replica);
        }
    }

    @Test
    void aSaveThatFailedIsRepeatedThoughNothingHasChanged() throws IOException {
        try (Pod pod = new Pod(GROUP, folder, null, "RDB")) {
            Path obstacle = Files.createDirectory(pod.redis.folder().resolve("dump.rdb"));
            pod.assign(1, pod.asMaster(1), null);
            awaitFailing(pod, "spec.storage");

            Files.delete(obstacle);

            awaitFailing(pod);
            assertThat(obstacle).isRegularFile();
        }
    }

    @Test
    void aMemberWhoseRefillFailedIsFilledOnceTheSourceIsBack() throws IOException {
        try (Pod master = new Pod(GROUP, folder);
                Pod former = new Pod(GROUP, folder);
                Pod member = new Pod(GROUP, folder, null, "RDB")) {
            former.assign(1, former.asMaster(1), null);
            member.assign(1, former.asMaster(1), former);
            member.awaitReady(true);
            master.assign(2, master.asMaster(2), null);
            master.awaitReady(true);
            master.redis.run(DataSets::everyType);
            master.stopSidecar();
            member.assign(2, master.asMaster(2), master);
            Eventually.passes(() -> assertThat(member.report().problem()).contains("the source"));
            awaitFailing(member, "save its copy to the volume");

            master.startSidecar();

            member.awaitReady(true);
            assertThat(member.redis.digest()).isEqualTo(master.redis.digest());
        }
    }

    @Test
    void usersTokenAndStateThatCannotBeKeptHoldUpNeitherTheRoleNorTheSettings() throws IOException {
        try (Pod pod = new Pod(GROUP, folder)) {
            pod.assign(1, null, null);
            pod.awaitSettled();
            changeSidecarsRights(pod, "-acl|setuser");
            Files.delete(pod.tokenFile);
            Path obstacle = Files.createDirectory(pod.folder.resolve("member.json.new"));

            pod.send(pod.assignment(
                    2,
                    pod.asMaster(2),
                    null,
                    Map.of("hz", "11"),
                    Pod.DEFAULT_USER,
                    RedisUser.withPassword("reader", "x", "+get")));

            pod.awaitReady(true);
            assertThat(pod.redis.setting("hz")).isEqualTo("11");
            awaitFailing(pod, "apply the users", "take up the group's token", "save its state");
            assertThat(new MemberStateStore(StateFile.at(pod.folder.resolve("member.json"))).assignment())
                    .as("a restart would act on no outdated assignment")
                    .isNull();

            changeSidecarsRights(pod, "+acl|setuser");
            Files.writeString(pod.tokenFile, GROUP.token());
            Files.delete(obstacle);

            awaitFailing(pod);
            List<String> users = pod.redis.ask(Jedis::aclUsers);
            assertThat(users).contains("reader");
            assertThat(new MemberStateStore(StateFile.at(pod.folder.resolve("member.json")))
                            .assignment()
                            .epoch())
                    .isEqualTo(2);
        }
    }
}
