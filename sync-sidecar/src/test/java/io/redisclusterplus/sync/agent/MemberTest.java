package io.redisclusterplus.sync.agent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.redisclusterplus.testkit.Clients;
import io.redisclusterplus.testkit.DataSets;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.Freeze;
import io.redisclusterplus.testkit.RedisServer;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.GroupIdentity;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.Transport;
import io.redisclusterplus.wire.TransportPolicy;
import io.redisclusterplus.wire.WrongSecretException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.exceptions.JedisConnectionException;
import redis.clients.jedis.exceptions.JedisException;

@Timeout(240)
class MemberTest {
    private static final GroupIdentity GROUP = new GroupIdentity("ours", "token");

    @TempDir
    private Path folder;

    @AutoClose
    private Pod master;

    @AutoClose
    private Pod replica;

    private Assignment.Master assigned;

    @BeforeEach
    void startGroup() throws IOException {
        master = new Pod(GROUP, folder);
        replica = new Pod(GROUP, folder);
        assigned = master.asMaster(1);
        master.assign(1, assigned, null);
        master.awaitReady(true);
        master.redis.run(DataSets::everyType);
        replica.assign(1, assigned, master);
        replica.awaitReady(true);
    }

    private void assertSameData() {
        Eventually.waiting("the same data")
                .ignoreExceptionsInstanceOf(JedisException.class)
                .untilAsserted(() -> assertThat(replica.redis.digest()).isEqualTo(master.redis.digest()));
        replica.awaitReady(true);
    }

    private static void assertRefuses(Pod pod, Consumer<Jedis> command, String error) {
        assertThatThrownBy(() -> pod.redis.run(command)).hasMessageStartingWith(error);
    }

    /** Waits until the replica's Redis has knocked at the master's address a few times. */
    private static void awaitLoginAttempts(RedisServer at) {
        Eventually.holds(
                "refused logins",
                () -> at.ask(jedis -> jedis.aclLog().stream()
                                .mapToLong(entry -> entry.getCount())
                                .sum())
                        >= 3);
    }

    @Test
    void dataBeatsEmptiness() throws IOException {
        String data = master.redis.digest();

        master.redis.restart();
        master.awaitSettled();

        assertThat(master.report().ready()).isFalse();
        assertThat(master.report().redis().whole()).isFalse();
        assertRefuses(master, jedis -> jedis.get("k"), "MASTERDOWN");
        // Last, since a former master closes every client once it has refused a write.
        assertRefuses(master, jedis -> jedis.set("k", "v"), "READONLY");
        awaitLoginAttempts(master.redis);
        assertThat(replica.redis.digest()).isEqualTo(data);
        assertThat(replica.report().ready())
                .as("nobody writes, so it is not behind")
                .isTrue();
    }

    @Test
    void anEmptyRedisMadeMasterByHandNeverWipesItsReplicas() throws IOException {
        String data = master.redis.digest();
        master.stopSidecar();
        master.redis.restart();

        master.redis.run(Jedis::replicaofNoOne);
        awaitLoginAttempts(master.redis);

        assertThat(master.redis.count("sync_full")).isZero();
        assertThat(replica.redis.digest()).isEqualTo(data);
        master.startSidecar();
        Eventually.passes(() -> assertThat(master.redis.info("role")).isEqualTo("slave"));
    }

    @Test
    void noMixing() throws IOException {
        String data = replica.redis.digest();
        try (Pod foreign = new Pod(new GroupIdentity("theirs", "another"), folder)) {
            foreign.assign(1, foreign.asMaster(1), null);
            foreign.awaitReady(true);
            foreign.redis.run(jedis -> jedis.set("theirs", "only"));

            // The other group has the same client password, and now the master's and the source's addresses.
            replica.assign(2, foreign.asMaster(1), foreign);
            awaitLoginAttempts(foreign.redis);

            assertThat(foreign.redis.count("sync_full")).isZero();
            Eventually.holds("no link", () -> !replica.report().redis().replicating());
        }
        replica.assign(3, assigned, master);
        assertSameData();
        assertThat(replica.redis.digest()).isEqualTo(data);
    }

    @Test
    void readyMeansWhole() throws IOException {
        try (Pod joiner = new Pod(GROUP, folder)) {
            joiner.transport = TransportPolicy.TCP;
            joiner.assign(1, assigned, null);
            joiner.awaitSettled();
            assertThat(joiner.report().ready()).isFalse();
            assertRefuses(joiner, jedis -> jedis.get("counter:large"), "MASTERDOWN");

            joiner.assign(1, assigned, replica);
            joiner.awaitReady(true);

            assertThat(joiner.redis.digest()).isEqualTo(master.redis.digest());
            assertThat(joiner.report().filling().transport()).isEqualTo(Transport.TCP);
        }
    }

    @Test
    void aReplicaPastTheLagLimitStopsServingItsOldClientsToo() throws IOException {
        try (Jedis client = replica.redis.connect()) {
            assertThat(client.get("counter:small")).isEqualTo("3");

            Freeze frozen = master.redis.freeze();
            replica.awaitReady(false);
            Eventually.passes(() -> assertThatThrownBy(client::dbSize).isInstanceOf(JedisConnectionException.class));
            frozen.close();
        }
        assertSameData();
    }

    @Test
    void aBrokenLinkIsMendedByPartialResync() {
        long before = master.redis.count("sync_partial_ok");
        master.redis.run(jedis -> {
            Clients.command(jedis, "CLIENT", "KILL", "TYPE", "replica");
            jedis.incr("counter:small");
        });

        assertSameData();

        assertThat(master.redis.count("sync_full")).isEqualTo(1);
        assertThat(master.redis.count("sync_partial_ok")).isEqualTo(before + 1);
    }

    @Test
    void aReplicaThatFellOffTheBacklogIsFilledThroughTheTable() throws IOException {
        replica.stopSidecar();
        master.redis.run(jedis -> Clients.command(jedis, "CLIENT", "KILL", "TYPE", "replica"));
        Eventually.holds("the usual backlog", () -> master.redis.count("repl_backlog_size") == 1 << 20);
        master.redis.run(jedis -> DataSets.images(jedis, 50));

        replica.startSidecar();

        assertSameData();
        assertThat(master.publisher.snapshots()).isEqualTo(2);
        assertThat(master.publisher.nativeFullSyncs()).hasValue(0);
    }

    @Test
    void aRestartedReplicaIsFilledAgainWithNoOperator() throws IOException {
        replica.redis.restart();

        assertSameData();

        assertThat(master.publisher.nativeFullSyncs()).hasValue(0);
    }

    @Test
    void restartedSidecarsCarryOnWithNoOperatorAndNoNewCopy() throws IOException {
        Transport used = replica.report().filling().transport();
        for (Pod pod : List.of(master, replica)) {
            pod.stopSidecar();
            pod.startSidecar();
            pod.awaitReady(true);
        }

        assertThat(master.report().redis().master()).isTrue();
        assertThat(replica.report().filling().transport()).isNotNull().isEqualTo(used);
        assertThat(master.redis.count("sync_full")).isEqualTo(1);
    }

    @Test
    void aMasterThatStepsDownContinuesFromItsSuccessor() throws IOException {
        master.assign(2, null, null);
        replica.assign(2, null, null);
        Eventually.holds("the replica to have every write", () -> {
            MemberReport.RedisState old = master.inquire().redis();
            return !old.master() && old.offset() == replica.inquire().redis().offset();
        });
        CompletableFuture<String> held = startHeldWrite();

        replica.assign(3, replica.asMaster(3), null);
        master.assign(3, replica.asMaster(3), replica);

        Eventually.holds("the new master", () -> replica.report().redis().writable());
        replica.redis.run(jedis -> jedis.set("after", "the switch"));
        master.redis.awaitCaughtUpWith(replica.redis);
        assertThat(replica.redis.count("sync_full")).isZero();
        assertThatThrownBy(held::join).hasCauseInstanceOf(JedisConnectionException.class);
    }

    @Test
    void aMasterThatIsChosenAgainCarriesOutTheWritesItHeld() throws IOException {
        master.assign(2, null, null);
        Eventually.holds("it to step down", () -> !master.inquire().redis().master());
        CompletableFuture<String> held = startHeldWrite();

        master.assign(3, master.asMaster(3), null);

        assertThat(held.join()).isEqualTo("OK");
    }

    private CompletableFuture<String> startHeldWrite() {
        CompletableFuture<String> write = CompletableFuture.supplyAsync(
                () -> master.redis.ask(jedis -> jedis.set("held", "write")), task -> new Thread(task).start());
        Eventually.holds("the write to wait", () -> master.redis.count("blocked_clients") == 1);
        return write;
    }

    @Test
    void anAssignmentOfAnEarlierEpochOrForAnotherPodIsRefused() throws IOException {
        assertThat(master.send(master.assignment(0, null, null, Map.of()))
                        .assignment()
                        .epoch())
                .isEqualTo(1);
        assertThatThrownBy(() -> master.send(replica.assignment(5, null, null, Map.of())))
                .hasMessageContaining("another pod");
        assertThat(master.redis.info("role")).isEqualTo("master");
    }

    @Test
    void settingsAreAppliedAsTextReportedWhenRefusedAndUndoneWhenRemoved() throws IOException {
        Map<String, String> settings =
                Map.of("maxmemory-policy", "allkeys-lru", "no-such", "1", "hz", "20\nmaxclients 1");

        master.send(master.assignment(1, assigned, null, settings));

        Eventually.passes(() -> assertThat(master.report().rejectedSettings())
                .containsOnlyKeys("spec.config.no-such", "spec.config.hz"));
        assertThat(master.redis.setting("maxmemory-policy")).isEqualTo("allkeys-lru");
        assertThat(master.redis.setting("maxclients")).isNotEqualTo("1");

        master.stopSidecar();
        master.startSidecar();
        master.assign(1, assigned, null);
        Eventually.passes(
                () -> assertThat(master.redis.setting("maxmemory-policy")).isEqualTo("noeviction"));
    }

    @Test
    void aReplacedTokenIsTakenUpWithoutARestart() throws IOException {
        Files.writeString(master.tokenFile, "replaced");
        Files.writeString(replica.tokenFile, "replaced");
        for (Pod pod : List.of(master, replica)) {
            Eventually.passes(() -> assertThatThrownBy(pod::inquire).isInstanceOf(WrongSecretException.class));
        }

        master.redis.run(jedis -> {
            Clients.command(jedis, "CLIENT", "KILL", "TYPE", "replica");
            jedis.incr("counter:small");
        });

        assertSameData();
    }
}
