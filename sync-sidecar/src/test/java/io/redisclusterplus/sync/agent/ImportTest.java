package io.redisclusterplus.sync.agent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.redisclusterplus.testkit.Clients;
import io.redisclusterplus.testkit.Commands;
import io.redisclusterplus.testkit.DataSets;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.Ports;
import io.redisclusterplus.testkit.RedisServer;
import io.redisclusterplus.testkit.TestCertificates;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.GroupIdentity;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.PodContract;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import redis.clients.jedis.Jedis;

/** A group that follows an outside Redis. The operator cuts over only while the head reports no problem. */
@Timeout(240)
@Execution(ExecutionMode.CONCURRENT)
class ImportTest {
    private static final GroupIdentity GROUP = new GroupIdentity("ours", "token");
    private static final String PARTED = "the group has data that";

    @TempDir
    private Path folder;

    private static RedisServer outside(String... settings) {
        RedisServer outside = RedisServer.start(Stream.concat(
                        Stream.of("--repl-diskless-sync-delay", "0", "--repl-ping-replica-period", "3600"),
                        Stream.of(settings))
                .toArray(String[]::new));
        if (outside.info("role").equals("master") && outside.count("cluster_enabled") == 0) {
            populate(outside, 100, "key", 10);
        }
        return outside;
    }

    private static void populate(RedisServer redis, int keys, String prefix, int bytes) {
        redis.run(jedis -> jedis.eval(
                "for i = 1, ARGV[1] do redis.call('set', ARGV[2] .. i, string.rep('x', ARGV[3])) end",
                0,
                "" + keys,
                prefix,
                "" + bytes));
    }

    private static Assignment.Master follow(Pod head, long epoch, RedisServer outside, boolean cuttingOver)
            throws IOException {
        Assignment.Master following =
                head.following(epoch, new Assignment.Upstream(Address.parse(outside.address()), false, cuttingOver));
        head.assign(epoch, following, null);
        return following;
    }

    private static void awaitFollowing(Pod head, RedisServer outside) {
        head.redis.awaitCaughtUpWith(outside);
        Eventually.holds("nothing to hold the cut-over", () -> {
            MemberReport report = head.report();
            return report.ready() && report.seesMaster() && report.problem() == null;
        });
        assertThat(head.redis.digest()).isEqualTo(outside.digest());
    }

    private static void awaitProblem(Pod pod, String text) {
        Eventually.passes(() -> assertThat(pod.report().problem()).contains(text));
    }

    private static void awaitSaved(Pod pod, long term) {
        Eventually.waiting("the volume's notes")
                .ignoreExceptions()
                .until(() ->
                        Files.readString(pod.redis.folder().resolve("rcp.json")).contains("\"term\":" + term)
                                && pod.redis.ask(Jedis::save).equals("OK"));
    }

    private static MemberReport.Origin originOf(Pod pod) throws IOException {
        pod.assign(4, null, null);
        pod.awaitSettled();
        return pod.report().redis().origin();
    }

    private static void assertNoCopyWasAskedOf(RedisServer outside, Pod head) {
        assertThat(head.redis.info("master_port")).isEqualTo("" + PodContract.NOWHERE.port());
        assertThat(outside.count("sync_full")).isZero();
    }

    @Test
    void dataThatDoesNotFitIsNotCopiedAndDataThatOutgrowsTheLimitHoldsTheCutOver() throws IOException {
        try (RedisServer outside = outside();
                Pod head = new Pod(GROUP, folder, null, null, "--maxmemory 8mb")) {
            populate(outside, 10_000, "large", 1000);
            follow(head, 1, outside, true);
            awaitProblem(head, "Raise spec.resources.limits.memory");
            assertNoCopyWasAskedOf(outside, head);

            head.redis.run(jedis -> jedis.configSet("maxmemory", "20mb"));
            awaitFollowing(head, outside);
            populate(outside, 10_000, "more", 1000);
            awaitProblem(head, "would evict keys");
            head.redis.run(jedis -> jedis.configSet("maxmemory", "40mb"));
            awaitFollowing(head, outside);
        }
    }

    @Test
    void aSourceThatRestartsEmptyEmptiesNoMemberHoweverManyKeysItGains() throws IOException {
        try (RedisServer outside = outside();
                Pod head = new Pod(GROUP, folder);
                Pod replica = new Pod(GROUP, folder)) {
            replica.assign(1, follow(head, 1, outside, false), head);
            awaitFollowing(head, outside);
            replica.awaitReady(true);
            String data = outside.digest();

            outside.restart();
            populate(outside, 200, "new", 10);
            awaitProblem(head, PARTED);
            head.awaitReady(true);
            head.stopSidecar();
            head.startSidecar();
            awaitProblem(head, PARTED);
            follow(replica, 3, outside, true);
            awaitProblem(replica, PARTED);

            assertNoCopyWasAskedOf(outside, head);
            assertNoCopyWasAskedOf(outside, replica);
            replica.awaitReady(true);
            assertThat(List.of(head.redis.digest(), replica.redis.digest())).containsOnly(data);
        }
    }

    @Test
    void aSourceIsFollowedAfterARestartOnlyIfItHasAllItsKeys() throws IOException {
        try (RedisServer outside = outside("--appendonly", "yes");
                Pod head = new Pod(GROUP, folder)) {
            follow(head, 1, outside, false);
            awaitFollowing(head, outside);
            outside.restart();
            outside.run(jedis -> jedis.set("after", "the restart"));
            awaitFollowing(head, outside);

            Eventually.passes(
                    () -> assertThat(outside.count("rdb_bgsave_in_progress")).isZero());
            outside.run(Jedis::save);
            outside.run(jedis -> jedis.set("not", "in the file"));
            awaitFollowing(head, outside);
            String data = outside.digest();
            outside.restart("--appendonly", "no");
            awaitProblem(head, PARTED);
            head.awaitReady(true);
            assertThat(head.redis.digest()).isEqualTo(data);
        }
    }

    @Test
    void aDatabaseThatTheGroupLacksStopsTheImportBeforeTheCopyAndDuringIt() throws IOException {
        try (RedisServer outside = outside("--databases", "32");
                Pod head = new Pod(GROUP, folder);
                Pod late = new Pod(GROUP, folder)) {
            follow(head, 1, outside, false);
            awaitFollowing(head, outside);
            outside.run(jedis -> {
                jedis.select(20);
                jedis.set("key1", "of another app");
            });
            awaitProblem(head, "Set spec.config.databases to 21");
            assertThat(head.report().problem()).contains("rejected a write");

            follow(late, 1, outside, false);
            awaitProblem(late, "Set spec.config.databases to 21");
            assertThat(outside.count("sync_full")).isEqualTo(1);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"RDB", "AOF"})
    void aRejectedCommandHoldsEveryMemberUntilItHasANewCopy(String mode) throws IOException {
        try (RedisServer outside = outside("--rename-command", "APPEND", "NEWER");
                Pod head = new Pod(GROUP, folder, null, mode);
                Pod replica = new Pod(GROUP, folder, null, mode)) {
            replica.assign(1, follow(head, 1, outside, false), head);
            awaitFollowing(head, outside);
            replica.awaitReady(true);
            outside.run(jedis -> Clients.command(jedis, "NEWER", "key1", "more"));
            awaitProblem(head, "rejected a write");
            Eventually.holds("the replica to reject it", () -> replica.redis.count("unexpected_error_replies") > 0);
            awaitSaved(head, 1);
            awaitSaved(replica, 1);
            follow(replica, 3, outside, true);
            awaitProblem(replica, "rejected a write");

            head.powerCycle();
            replica.powerCycle();
            assertThat(List.of(originOf(head), originOf(replica))).containsOnly(MemberReport.Origin.IMPORTS_VOLUME);
            replica.assign(5, follow(head, 5, outside, true), head);
            awaitFollowing(head, outside);
            replica.awaitReady(true);
            assertThat(replica.redis.digest()).isEqualTo(outside.digest());
        }
    }

    @Test
    void aCopyWithOtherKeyCountsAtTheSameOffsetHoldsTheCutOver() throws IOException {
        try (RedisServer outside = outside();
                Pod head = new Pod(GROUP, folder, null, null, "--replica-read-only no")) {
            follow(head, 1, outside, true);
            awaitFollowing(head, outside);
            head.redis.run(jedis -> jedis.del("key1"));
            awaitProblem(head, "have {0=99} keys");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"RDB", "AOF", "still running"})
    void whatAGroupWroteAfterItsCutOverIsNotErasedByTheSameImport(String kept) throws IOException {
        boolean running = kept.equals("still running");
        try (RedisServer outside = outside();
                Pod pod = new Pod(GROUP, folder, null, running ? null : kept)) {
            follow(pod, 1, outside, true);
            awaitFollowing(pod, outside);
            pod.assign(3, pod.asMaster(3), null);
            Eventually.holds("writes", () -> pod.report().redis().writable());
            pod.redis.run(jedis -> jedis.set("key1", "written since"));
            String data = pod.redis.digest();
            if (!running) {
                awaitSaved(pod, 3);
                pod.born += 60;
                pod.powerCycle();
                assertThat(originOf(pod)).isIn(MemberReport.Origin.VOLUME, MemberReport.Origin.MASTERS_VOLUME);
            }

            follow(pod, 5, outside, false);
            awaitProblem(pod, PARTED);
            assertThat(pod.redis.info("role")).isEqualTo("slave");
            pod.assign(7, pod.asMaster(7), null);
            Eventually.holds("writes", () -> pod.report().redis().writable());
            assertThat(pod.redis.digest()).isEqualTo(data);
        }
    }

    @Test
    void aReplicaMayBeCopiedButOnlyItsMasterIsCutOverFrom() throws IOException {
        try (RedisServer master = outside();
                RedisServer theirs = outside("--replicaof", "127.0.0.1", Integer.toString(master.port()));
                Pod head = new Pod(GROUP, folder)) {
            theirs.awaitCaughtUpWith(master);
            follow(head, 1, theirs, false);
            awaitFollowing(head, theirs);
            follow(head, 1, theirs, true);
            awaitProblem(head, "Set spec.importFrom.host to its master");

            follow(head, 1, master, true);
            master.run(jedis -> jedis.set("last", "write"));
            awaitFollowing(head, master);
            assertThat(master.count("sync_partial_ok")).isEqualTo(1);
        }
    }

    @Test
    void aNodeOfARedisClusterIsNotCopied() throws IOException {
        try (RedisServer outside = outside("--cluster-enabled", "yes", "--cluster-port", "" + Ports.free());
                Pod head = new Pod(GROUP, folder)) {
            follow(head, 1, outside, false);
            awaitProblem(head, "only a part of the data");
            assertNoCopyWasAskedOf(outside, head);
        }
    }

    @Test
    void aGroupFollowsAnOutsideRedisOverTlsUntilItIsPromoted() throws IOException {
        Path certificates = new TestCertificates(folder).issue();
        try (RedisServer outside = RedisServer.withPassword(
                        "theirs", RedisServer.overTls(certificates, "--repl-diskless-sync-delay", "0"));
                Pod head = new Pod(GROUP, folder);
                Pod replica = new Pod(GROUP, folder)) {
            outside.run(DataSets::everyType);
            Assignment.Master following =
                    head.following(1, new Assignment.Upstream(Address.parse(outside.address()), true, false));
            head.assign(1, following, null);
            replica.assign(1, following, head);
            awaitProblem(head, "certification path");
            head.secret(PodContract.IMPORT_AUTHORITY, Files.readString(certificates.resolve("ca.crt")));
            awaitProblem(head, "NOAUTH");
            head.secret(PodContract.IMPORT_PASSWORD, "theirs");

            replica.awaitReady(true);
            outside.run(jedis -> jedis.set("later", "write"));
            Eventually.passes(() -> assertThat(replica.redis.digest()).isEqualTo(outside.digest()));
            assertThatThrownBy(() -> head.redis.run(jedis -> jedis.set("k", "v")))
                    .hasMessageStartingWith("READONLY");
            assertThat(outside.count("sync_full")).isEqualTo(1);

            head.assign(3, head.asMaster(3), null);
            replica.assign(3, head.asMaster(3), head);
            Eventually.holds("writes", () -> head.report().redis().writable());
            head.redis.run(jedis -> jedis.set("ours", "now"));
            replica.redis.awaitCaughtUpWith(head.redis);
            assertThat(head.publisher.snapshots()).isEqualTo(1);
            assertThat(head.redis.setting("masterauth")).isNotEqualTo("theirs");
        }
    }

    @Test
    void theOutsideRedisSentinelNeverLearnsOfAnImport() throws IOException {
        try (RedisServer outside = RedisServer.start("--repl-diskless-sync-delay", "0");
                Pod head = new Pod(GROUP, folder);
                RedisServer theirs = RedisServer.start("--replicaof", "127.0.0.1", Integer.toString(outside.port()))) {
            head.assign(
                    1,
                    head.following(1, new Assignment.Upstream(Address.parse(outside.address()), false, false)),
                    null);
            head.awaitReady(true);
            theirs.awaitCaughtUpWith(outside);
            int port = Ports.free();
            Path config = Files.writeString(
                    folder.resolve("sentinel.conf"),
                    "bind 127.0.0.1\nport %d\nsentinel monitor old 127.0.0.1 %d 1\n".formatted(port, outside.port()));
            Process sentinel = new ProcessBuilder(RedisServer.redis().toString(), config.toString(), "--sentinel")
                    .redirectOutput(folder.resolve("sentinel.log").toFile())
                    .start();
            try {
                List<Map<String, String>> known = Eventually.waiting("the Sentinel to find a replica")
                        .until(
                                () -> {
                                    try (Jedis jedis = Clients.connect("127.0.0.1", port, null)) {
                                        return jedis.sentinelReplicas("old");
                                    }
                                },
                                replicas -> !replicas.isEmpty());
                assertThat(known).extracting(found -> found.get("name")).containsExactly(theirs.address());
            } finally {
                Commands.kill(sentinel);
            }
            head.assign(2, head.asMaster(2), null);
            Eventually.holds("writes", () -> head.report().redis().writable());
            assertThat(head.redis.setting("replica-announce-ip")).isEmpty();
        }
    }
}
