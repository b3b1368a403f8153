package io.redisclusterplus.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.proxy.server.ProxyServer;
import io.redisclusterplus.testkit.Clients;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.RedisServer;
import io.redisclusterplus.testkit.TestCertificates;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import redis.clients.jedis.Jedis;

class LoginTest extends ProxyTest {
    private static final String DISCOVERY = "+ping +info +role +command +cluster|nodes";

    @TempDir
    Path folder;

    private Path passwordFile(String password) throws IOException {
        return Files.writeString(folder.resolve("password"), password + "\n");
    }

    private ProxyServer proxyWithOwnLogin(List<RedisServer> group) throws IOException {
        group.forEach(server -> direct(server, "ACL SETUSER finder on >first " + DISCOVERY));
        return proxy(group.getFirst(), "--user=finder", "--password-file=" + passwordFile("first"));
    }

    @Test
    void theServerEnforcesEachUsersRightsOnEveryMember() throws IOException {
        List<RedisServer> group = group(1);
        ProxyServer proxy = proxyWithOwnLogin(group);
        Client admin = client(proxy);
        Client reader = client(proxy);
        admin.pipeline("MSET open 1 secret 2", "ACL SETUSER reader on >pw ~open +get");

        assertThat(reader.ask("AUTH reader wrong")).startsWith("-WRONGPASS");
        assertThat(reader.ask("AUTH reader pw")).isEqualTo(Client.OK);

        readUntilEachHasServed(reader, "open", group);
        for (String line : List.of(
                "GET secret",
                "GET secret",
                "SET open 2",
                "SELECT 1",
                "WAIT 1 1",
                "SUBSCRIBE a",
                "MULTI",
                "BLPOP open 0")) {
            assertThat(reader.ask(line)).as(line).startsWith("-NOPERM");
            assertThat(admin.ask("GET secret")).isEqualTo(Client.bulk("2"));
        }
        admin.ask("ACL DELUSER reader");
        assertThat(reader.send("GET open").readToEnd()).startsWith("-WRONGPASS");
    }

    @Test
    void aUserThatAReplicaLacksIsServedByTheMaster() {
        List<RedisServer> group = group(1);
        direct(group.getFirst(), "ACL SETUSER one on >pw ~* +@all");
        ProxyServer proxy = uncached(group.getFirst());
        readUntilEachHasServed(client(proxy), "k", group);
        Client client = client(proxy);
        client.ask("HELLO 3 AUTH one pw");

        assertThat(Stream.generate(() -> client.ask("GET k")).limit(100)).containsOnly("_\r\n");
    }

    @Test
    void aWithdrawnPasswordLetsNobodyNewInThoughItsConnectionIsStillOpen() throws IOException {
        RedisServer redis = redis();
        ProxyServer proxy = proxyWithOwnLogin(List.of(redis));
        Client early = client(proxy);
        early.ask("ACL SETUSER default >old");
        Client rotating = client(proxy);
        assertThat(rotating.pipeline("AUTH old", "SET k v")).containsOnly(Client.OK);

        early.ask("ACL SETUSER default >new <old");

        assertThat(client(proxy).pipeline("GET k", "HELLO 3")).allMatch(reply -> reply.startsWith("-NOAUTH"));
        assertThat(client(proxy).pipeline("AUTH old", "GET k", "AUTH new", "GET k"))
                .extracting(reply -> reply.split("[ \r]")[0])
                .containsExactly("-WRONGPASS", "-NOAUTH", "+OK", "$1");
        assertThat(List.of(early.ask("GET k"), rotating.ask("GET k"))).containsOnly(Client.bulk("v"));
        assertThat(client(proxy)
                        .write("*3\r\n$3\r\nSET\r\n$1\r\nk\r\n$20000\r\n")
                        .readToEnd())
                .isEqualTo("-ERR Protocol error: unauthenticated bulk length\r\n");
    }

    @Test
    void aCrowdWithAWithdrawnPasswordIsRefusedToTheLastBesideAClientThatIsAnswered() throws IOException {
        RedisServer redis = redis();
        ProxyServer proxy = proxyWithOwnLogin(List.of(redis));
        Client early = client(proxy);
        assertThat(early.pipeline("ACL SETUSER default >old", "AUTH old", "ACL SETUSER default >new <old"))
                .containsOnly(Client.OK);
        List<Client> crowd = Stream.generate(() -> client(proxy)).limit(50).toList();

        for (int round = 0; round < 20; round++) {
            crowd.forEach(client -> client.send("AUTH old"));
            assertThat(early.ask("HELLO 2")).startsWith("*");

            assertThat(crowd).allSatisfy(client -> assertThat(client.read()).startsWith("-WRONGPASS"));
        }
    }

    @Test
    void theProxysOwnPasswordMayChange() throws IOException {
        RedisServer redis = redis();
        ProxyServer proxy = proxyWithOwnLogin(List.of(redis));
        direct(redis, "ACL SETUSER finder >second <first");
        direct(redis, "CLIENT KILL USER finder");
        Eventually.holds("the refusal", () -> metric(proxy, "masters") == 0);

        passwordFile("second");

        assertThat(client(proxy).ask("SET k v")).isEqualTo(Client.OK);
        assertThat(get(proxy, "/hotkeys", "Authorization: Bearer first\r\n")).startsWith("401");
        assertThat(get(proxy, "/hotkeys", "Authorization: Bearer second\r\n"))
                .isEqualTo("200 [{\"key\":\"k\",\"count\":1}]");
    }

    @Test
    void aForeignRedisAtTheMastersAddressGetsNoCommands() throws IOException {
        RedisServer redis = redis();
        direct(redis, "ACL SETUSER finder on >first " + DISCOVERY);
        ProxyServer proxy =
                proxy(redis, "--user=finder", "--password-file=" + passwordFile("first"), "--backend-timeout=1");
        redis.restart();
        Eventually.holds("the refusal", () -> metric(proxy, "masters") == 0);

        assertThat(client(proxy).ask("SET k v")).startsWith("-ERR rcp-proxy found no server");

        assertThat(direct(redis, "DBSIZE")).isEqualTo(":0\r\n");
    }

    @Test
    void tlsWorksOnBothSidesAndTakesUpANewCertificate() throws IOException {
        TestCertificates authority = new TestCertificates(folder);
        Path own = authority.issue();
        List<RedisServer> group = group(1, RedisServer.overTls(authority.issue()));
        ProxyServer proxy = uncached(group.getFirst(), "--tls-dir=" + own, "--backend-tls");
        int port = proxy.address().port();
        Jedis jedis = own(Clients.connect("127.0.0.1", port, null, own));
        String large = "x".repeat(300_000);
        jedis.set("k", large);
        Eventually.holds("the replica", () -> jedis.get("k").equals(large) && calls(group.getLast(), "get") > 0);
        Path next = authority.issue();

        TestCertificates.replace(own, next);

        Eventually.passes(() -> assertThat(TestCertificates.shownAt(port, own))
                .contains(next.getFileName().toString()));
        assertThat(jedis.ping()).isEqualTo("PONG");
        ProxyServer distrustful =
                uncached(group.getFirst(), "--tls-dir=" + new TestCertificates(folder).issue(), "--backend-tls");
        assertThat(get(distrustful, "/ready")).startsWith("503");
    }
}
