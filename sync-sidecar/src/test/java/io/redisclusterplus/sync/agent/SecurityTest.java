package io.redisclusterplus.sync.agent;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.Redis;
import io.redisclusterplus.testkit.Clients;
import io.redisclusterplus.testkit.DataSets;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.RedisServer;
import io.redisclusterplus.testkit.TestCertificates;
import io.redisclusterplus.tls.Tls;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.Connection;
import io.redisclusterplus.wire.GroupIdentity;
import io.redisclusterplus.wire.Link;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.OperatorKey;
import io.redisclusterplus.wire.RedisUser;
import java.io.IOException;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.exceptions.JedisConnectionException;

@Timeout(240)
class SecurityTest {
    private static final GroupIdentity GROUP = new GroupIdentity("ours", "token");
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    @TempDir
    private Path folder;

    private static void lead(Pod master, RedisUser... users) throws IOException {
        master.send(master.assignment(1, master.asMaster(1), null, Map.of(), users));
        master.awaitReady(true);
    }

    private static Jedis logIn(Pod pod, String user, String password) {
        return Clients.connect("127.0.0.1", pod.redis.port(), password, settings -> settings.user(user));
    }

    @Test
    void withTlsAReplicaIsFilledVotesAndTakesUpANewCertificateWithoutARestart() throws IOException {
        TestCertificates authority = new TestCertificates(folder);
        Path certificates = authority.issue(TestCertificates.Key.RSA_PKCS1);
        try (Pod master = new Pod(GROUP, folder, certificates, null);
                Pod replica = new Pod(GROUP, folder, certificates, null)) {
            lead(master);
            master.redis.run(jedis -> DataSets.images(jedis, 60));
            replica.assignVoters(1, master.asMaster(1), replica);
            master.assignVoters(1, master.asMaster(1), replica);
            replica.awaitReady(true);
            assertThat(replica.redis.digest()).isEqualTo(master.redis.digest());
            assertThat(master.publisher.nativeFullSyncs()).hasValue(0);
            Eventually.holds("a vote", () -> replica.report().vote().state() == MemberReport.Vote.State.RENEWING);
            assertThatThrownBy(() -> Link.open("the member", master.link, GROUP.linkSecret(), PATIENCE))
                    .isInstanceOf(IOException.class);

            Path renewed = authority.issue();
            TestCertificates.replace(certificates, renewed);
            for (int port : List.of(master.redis.port(), master.link.port(), replica.redis.port())) {
                Eventually.passes(() -> assertThat(TestCertificates.shownAt(port, renewed))
                        .isEqualTo(renewed.getFileName().toString()));
            }

            assertThat(master.redis.count("sync_full")).isEqualTo(1);
        }
    }

    @Test
    void aMasterWhoseCertificateIsFromAnotherAuthorityIsNotGivenThePassword() throws IOException {
        try (RedisServer foreign = RedisServer.start(RedisServer.overTls(new TestCertificates(folder).issue()));
                Redis redis = new Redis(
                        Address.parse(foreign.address()),
                        new Login("", "secret", Tls.in(new TestCertificates(folder).issue())))) {
            assertThatThrownBy(redis::info).hasMessageContaining("ca.crt does not vouch");
        }
    }

    @Test
    void onlyTheOperatorGivesOrders() throws IOException {
        try (Pod pod = new Pod(GROUP, folder)) {
            Assignment order = pod.assignment(1, pod.asMaster(1), null, Map.of());
            try (Link member = pod.open()) {
                assertThatThrownBy(() -> member.ask(order, MemberReport.class)).hasMessageContaining("does not serve");
            }
            try (Link member = pod.open()) {
                assertThatThrownBy(() -> member.ask(OperatorKey.generate().prove(member), MemberReport.class))
                        .hasMessageContaining("not the operator's key");
            }
            try (Link operators = pod.open();
                    Link replay = pod.open()) {
                assertThatThrownBy(() -> replay.ask(Pod.OPERATOR.prove(operators), MemberReport.class))
                        .hasMessageContaining("not the operator's key");
            }
            assertThat(pod.inquire().assignment()).isNull();
        }
    }

    @Test
    void theProductsOwnUsersCanTouchNoKey() throws IOException {
        try (Pod pod = new Pod(GROUP, folder)) {
            lead(pod);
            for (RedisUser user : GROUP.users()) {
                try (Jedis own = logIn(pod, user.name(), GROUP.passwordOf(user.name()))) {
                    assertThatThrownBy(() -> own.get("k")).hasMessageStartingWith("NOPERM");
                    assertThatThrownBy(own::flushAll).hasMessageStartingWith("NOPERM");
                }
            }
        }
    }

    @Test
    void aSettingThatWasRefusedAndThenTakenOutIsForgotten() throws IOException {
        try (Pod pod = new Pod(GROUP, folder)) {
            Map<String, String> wrong =
                    Map.of("always-show-logo", "yes", "no-such-setting", "1", "loglevel", "loud", "databases", "16");
            pod.send(pod.assignment(1, pod.asMaster(1), null, wrong));
            Eventually.passes(() -> assertThat(pod.report().rejectedSettings())
                    .containsOnlyKeys(
                            "spec.config.always-show-logo", "spec.config.no-such-setting", "spec.config.loglevel"));

            lead(pod);

            Eventually.passes(() -> assertThat(pod.report().rejectedSettings()).isEmpty());
        }
    }

    @Test
    void usersAreDeclaredReportedWhenRefusedAndRemoved() throws IOException {
        try (Pod pod = new Pod(GROUP, folder)) {
            lead(
                    pod,
                    Pod.DEFAULT_USER,
                    RedisUser.withPassword("reader", "r", "~app:* +get"),
                    RedisUser.withPassword("bad", "b", "+get\r\nFLUSHALL"));
            try (Jedis reader = logIn(pod, "reader", "r")) {
                assertThat(reader.get("app:1")).isNull();
                assertThatThrownBy(() -> reader.get("other")).hasMessageStartingWith("NOPERM");
                assertThat(pod.report().rejectedSettings()).containsOnlyKeys("spec.auth.users.bad");
                lead(pod);
                Eventually.passes(() ->
                        assertThatThrownBy(() -> reader.get("app:1")).isInstanceOf(JedisConnectionException.class));
                Eventually.passes(
                        () -> assertThat(pod.report().rejectedSettings()).isEmpty());
            }
        }
    }

    @Test
    void aHandoverClosesEveryUsersConnectionsButTheProxys() throws IOException {
        try (Pod old = new Pod(GROUP, folder);
                Pod heir = new Pod(GROUP, folder)) {
            RedisUser[] users = {Pod.DEFAULT_USER, RedisUser.withPassword("app", "a", "~* +@all")};
            lead(old, users);
            try (Jedis app = logIn(old, "app", "a");
                    Jedis proxy = logIn(old, "app", "a")) {
                proxy.clientSetname("rcp-proxy");
                old.send(old.assignment(2, heir.asMaster(2), null, Map.of(), users));
                Eventually.passes(() -> assertThatThrownBy(app::info).isInstanceOf(JedisConnectionException.class));
                assertThatThrownBy(() -> proxy.set("k", "v")).hasMessageStartingWith("READONLY");
            }
        }
    }

    @Test
    void idleStrangersDoNotKeepTheOperatorOut() throws IOException {
        List<Socket> strangers = new ArrayList<>();
        try (Pod pod = new Pod(GROUP, folder)) {
            for (int i = 0; i < 400; i++) {
                strangers.add(new Socket("127.0.0.1", pod.link.port()));
            }
            assertThat(pod.inquire().ready()).isFalse();
            assertThat(strangers.getFirst().getInputStream().read()).isEqualTo(-1);
        } finally {
            for (Socket stranger : strangers) {
                stranger.close();
            }
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void noMalformedRequestHarmsAMember(int seed) throws IOException {
        Random random = new Random(seed);
        List<String> types = List.of("Proof", "Inquiry", "Subscribe", "Load", "Assignment", "", "Refusal");
        List<String> pieces = List.of(
                "{",
                "}",
                "[",
                "\"",
                ":",
                ",",
                "null",
                "-1",
                "1e999",
                "\"bytes\":",
                "\"generation\":",
                "\"signature\":",
                "\"podUid\":",
                "[".repeat(500),
                "\u0000");
        try (Pod pod = new Pod(GROUP, folder)) {
            lead(pod);
            for (int i = 0; i < 150; i++) {
                String json = random.ints(random.nextInt(6), 0, pieces.size())
                        .mapToObj(pieces::get)
                        .collect(Collectors.joining("", "{", "}"));
                byte[] message = (types.get(random.nextInt(types.size())) + " " + json).getBytes(UTF_8);
                try (Link link = pod.open()) {
                    link.connection()
                            .write(ByteBuffer.allocate(4 + message.length)
                                    .putInt(i % 10 == 0 ? random.nextInt() | 1 << 21 : message.length)
                                    .put(message)
                                    .flip());
                    assertThatThrownBy(() -> link.receive().as(MemberReport.class))
                            .as("seed %d: %s", seed, json)
                            .isInstanceOf(IOException.class)
                            .hasMessageNotContaining("was silent");
                }
                try (Connection stranger = Connection.open("the member", pod.link, PATIENCE)) {
                    stranger.write(ByteBuffer.wrap(DataSets.randomBytes(60, random.nextInt()))
                            .put(0, "RCP\1".getBytes(UTF_8), 0, i % 5));
                    assertThatThrownBy(() -> stranger.read(53)).hasMessageNotContaining("was silent");
                }
            }
            assertThat(pod.inquire().redis().writable()).isTrue();
        }
    }
}
