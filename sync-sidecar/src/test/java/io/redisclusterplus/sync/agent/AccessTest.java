package io.redisclusterplus.sync.agent;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.Redis;
import io.redisclusterplus.testkit.Clients;
import io.redisclusterplus.testkit.Engine;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.TestCertificates;
import io.redisclusterplus.tls.Tls;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.GroupIdentity;
import io.redisclusterplus.wire.GroupTokens;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.PodContract;
import io.redisclusterplus.wire.RedisUser;
import io.redisclusterplus.wire.WrongSecretException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.exceptions.JedisConnectionException;
import redis.clients.jedis.exceptions.JedisDataException;

/** Taking access away. */
@Timeout(240)
class AccessTest {
    private static final GroupIdentity GROUP = new GroupIdentity("ours", "token");
    private static final GroupIdentity ROTATED = new GroupIdentity("ours", "rotated");

    @TempDir
    private Path folder;

    private static void lead(Pod master, RedisUser... users) throws IOException {
        master.send(master.assignment(1, master.asMaster(1), null, Map.of(), users));
        master.awaitReady(true);
    }

    private static void join(Pod master, Pod replica) throws IOException {
        lead(master);
        replica.assignVoters(1, master.asMaster(1), replica);
        master.assignVoters(1, master.asMaster(1), replica);
        replica.awaitReady(true);
        Eventually.holds("a vote", () -> replica.report().vote().state() == MemberReport.Vote.State.RENEWING);
    }

    private static boolean logsIn(Pod pod, String user, String password) {
        try (Jedis jedis = new Jedis("127.0.0.1", pod.redis.port())) {
            return jedis.auth(user, password).equals("OK");
        } catch (JedisDataException e) {
            return false;
        }
    }

    private static long userChanges(Pod pod) {
        return Long.parseLong(pod.redis.info("cmdstat_acl|setuser").replaceAll("^calls=(\\d+).*", "$1"));
    }

    @Test
    void usersAndPasswordsThatAreMadeByHandGoThoughNothingElseChanges() throws IOException {
        try (Pod master = new Pod(GROUP, folder);
                Pod replica = new Pod(GROUP, folder)) {
            join(master, replica);
            List<String> made = List.of(
                    "mine", "rcp-mine", GROUP.redisUser() + "x", "rcp-vote-mine", replica.voteUser() + ".1", "\u00e9");
            List<String> altered = List.of(
                    "default", GROUP.redisUser(), GROUP.proxyUser(), GROUP.replicationUser(), replica.voteUser());
            List<String> all = Stream.concat(made.stream(), altered.stream()).toList();
            for (Pod pod : List.of(master, replica)) {
                pod.redis.run(jedis -> all.forEach(user -> jedis.aclSetUser(user, "on", ">way-back-in")));
            }

            for (Pod pod : List.of(master, replica)) {
                Eventually.passes(() -> assertThat(all).noneMatch(user -> logsIn(pod, user, "way-back-in")));
                pod.redis.run(jedis -> assertThat(jedis.aclUsers()).doesNotContainAnyElementsOf(made));
            }
            assertThat(master.inquire().redis().writable()).isTrue();
            assertThat(replica.report().vote().state()).isEqualTo(MemberReport.Vote.State.RENEWING);
        }
    }

    @Test
    void aConnectionMadeWithSuchAPasswordIsClosed() throws IOException {
        InetAddress loopback = InetAddress.ofLiteral("127.0.0.1");
        try (Pod pod = new Pod(GROUP, folder);
                Socket other = new Socket(loopback, pod.redis.port(), InetAddress.ofLiteral("127.0.0.2"), 0)) {
            lead(pod);
            other.setSoTimeout(60_000);

            other.getOutputStream()
                    .write("AUTH password\r\nACL SETUSER %1$s >mine\r\nAUTH %1$s mine\r\n"
                            .formatted(GROUP.proxyUser())
                            .getBytes(UTF_8));

            assertThat(new String(other.getInputStream().readAllBytes(), UTF_8)).isEqualTo("+OK\r\n".repeat(3));
        }
    }

    @Test
    void aDeclaredUserLosesRightsThatItWasGivenByHandAndAnUntouchedOneIsNotWritten() throws IOException {
        try (Pod pod = new Pod(GROUP, folder)) {
            lead(pod, Pod.DEFAULT_USER, RedisUser.withPassword("reader", "r", "~app:* +get"));
            long changes = userChanges(pod);

            pod.redis.run(jedis -> jedis.aclSetUser("reader", "+flushall"));

            Eventually.passes(() -> pod.redis.run(
                    jedis -> assertThat(jedis.aclDryRun("reader", "flushall")).isNotEqualTo("OK")));
            assertThat(userChanges(pod)).isEqualTo(changes + 2);
        }
    }

    @Test
    void aPasswordIsWithdrawnEvenFromAUserWhoseRulesAreRefused() throws IOException {
        try (Pod pod = new Pod(GROUP, folder)) {
            lead(pod, Pod.DEFAULT_USER, RedisUser.withPassword("app", "old", "~* +get"));

            lead(pod, Pod.DEFAULT_USER, RedisUser.withPassword("app", "new", "~* +gte"));

            Eventually.holds("the old one to end", () -> !logsIn(pod, "app", "old"));
            assertThat(logsIn(pod, "app", "new")).isTrue();
            Eventually.passes(
                    () -> assertThat(pod.report().rejectedSettings()).containsOnlyKeys("spec.auth.users.app"));
        }
    }

    @Test
    void limitsOnTheDefaultUserDropNoTransactionFromTheAof() throws IOException {
        try (Pod pod = new Pod(GROUP, folder, null, "AOF")) {
            lead(pod);
            pod.redis.run(jedis -> {
                jedis.eval("for i = 1, 300000 do redis.call('set', i, i) end");
                jedis.eval("redis.call('hset', 'a', 1, 1) redis.call('hset', 'b', 1, 1)");
            });
            lead(pod, RedisUser.withPassword("default", "password", "~* &* +@all -hset"));

            pod.redis.restart();

            Eventually.passes(() -> pod.redis.run(jedis -> assertThat(jedis.aclDryRun("default", "hset", "a", "1", "1"))
                    .isNotEqualTo("OK")));
            Eventually.holds("the load", () -> pod.redis.count("loading") == 0);
            assertThat(pod.redis.info("db0")).startsWith("keys=300002,");
        }
    }

    private static void give(Pod pod, GroupTokens tokens) throws IOException {
        pod.secret("next", tokens.text());
        Files.move(pod.folder.resolve("next"), pod.folder.resolve(PodContract.TOKENS), StandardCopyOption.ATOMIC_MOVE);
        Eventually.holds(
                "the tokens to be in force",
                () -> tokens.digest().equals(pod.report().vitals().tokens()));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void theTokenIsRotatedUnderWritesAndWhoeverReadTheOldPasswordIsShutOut(boolean masterFirst) throws IOException {
        String user = GROUP.replicationUser();
        try (Pod master = new Pod(GROUP, folder);
                Pod replica = new Pod(GROUP, folder);
                Socket former = new Socket(
                        InetAddress.ofLiteral("127.0.0.1"),
                        master.redis.port(),
                        InetAddress.ofLiteral("127.0.0.2"),
                        0)) {
            join(master, replica);
            former.setSoTimeout(60_000);
            master.redis.run(Jedis::aclLogReset);
            former.getOutputStream().write(("AUTH " + user + " " + GROUP.passwordOf(user) + "\r\n").getBytes(UTF_8));

            for (GroupTokens step : List.of(
                    GroupTokens.of("token", "rotated"),
                    GroupTokens.of("rotated", "token"),
                    new GroupTokens(List.of("rotated"), List.of("10.0.0.1", "fd00::1")))) {
                for (Pod pod : masterFirst ? List.of(master, replica) : List.of(replica, master)) {
                    give(pod, step);
                    // Each must be able to log in to the other again, whichever has had the file first.
                    master.redis.run(jedis -> {
                        Clients.command(jedis, "CLIENT", "KILL", "TYPE", "replica");
                        jedis.incr("n");
                        assertThat(jedis.waitReplicas(1, 60_000)).isEqualTo(1);
                    });
                    long votes = master.redis.count("total_connections_received");
                    Eventually.holds("more votes", () -> master.redis.count("total_connections_received") > votes + 3);
                    assertThat(master.report().redis().writable()).isTrue();
                }
            }

            assertThat(new String(former.getInputStream().readAllBytes(), UTF_8))
                    .isEqualTo("+OK\r\n");
            assertThat(master.redis.count("sync_full")).isEqualTo(1);
            master.redis.run(jedis -> assertThat(jedis.aclLog())
                    .noneMatch(refusal -> refusal.getUsername().startsWith(RedisUser.OWN_PREFIX)));
            for (Pod pod : List.of(master, replica)) {
                assertThat(logsIn(pod, user, GROUP.passwordOf(user))).isFalse();
                assertThat(logsIn(pod, user, ROTATED.passwordOf(user))).isTrue();
                assertThatThrownBy(pod::open).isInstanceOf(WrongSecretException.class);
            }
        }
    }

    @Test
    void aGroupThatRequiresClientCertificatesFillsAndVotes() throws IOException {
        Engine.assumeTls();
        Path certificates = new TestCertificates(folder).issue();
        try (Pod master = new Pod(GROUP, folder, certificates, null);
                Pod replica = new Pod(GROUP, folder, certificates, null)) {
            Assignment.Master leader = master.asMaster(1);
            for (Pod pod : List.of(master, replica)) {
                pod.settings = Map.of("tls-auth-clients", "yes");
                pod.assignVoters(1, leader, replica);
                Eventually.passes(() -> assertThatThrownBy(() -> pod.redis.info("run_id"))
                        .isInstanceOf(JedisConnectionException.class));
                pod.stopSidecar();
                pod.startSidecar();
            }

            replica.awaitReady(true);
            Eventually.holds("a vote", () -> replica.report().vote().state() == MemberReport.Vote.State.RENEWING);
            try (Redis without =
                            new Redis(master.address, new Login("", "password", Tls.ofClient(certificates, null)));
                    Redis with = new Redis(
                            master.address, new Login("", "password", Tls.ofClient(certificates, certificates)))) {
                assertThat(with.info().isMaster()).isTrue();
                assertThatThrownBy(without::info).isInstanceOf(IOException.class);
            }
        }
    }
}
