package io.redisclusterplus.proxy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.redisclusterplus.proxy.cli.RcpProxy;
import io.redisclusterplus.proxy.connection.Guests;
import io.redisclusterplus.proxy.server.ProxyServer;
import io.redisclusterplus.proxy.server.ProxySettings;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.Ports;
import io.redisclusterplus.testkit.RedisServer;
import io.redisclusterplus.testkit.TestCertificates;
import io.redisclusterplus.tls.Tls;
import io.redisclusterplus.wire.Connection;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.SocketTimeoutException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What somebody can do who can reach the proxy, and has no password or few rights. */
class NeighboursTest extends ProxyTest {
    private static final String PONG = "+PONG\r\n";

    @TempDir
    Path folder;

    private ProxyServer withPassword(String... options) throws IOException {
        Path password = Files.writeString(folder.resolve("password"), "secret");
        return proxy(own(RedisServer.withPassword("secret")), with(options, "--password-file=" + password));
    }

    private Client loggedIn(ProxyServer proxy) {
        Client client = client(proxy);
        assertThat(client.ask("AUTH secret")).isEqualTo(Client.OK);
        return client;
    }

    private static void awaitClosed(Client client) {
        assertThatThrownBy(() -> client.read(Integer.MAX_VALUE))
                .isInstanceOf(UncheckedIOException.class)
                .cause()
                .isNotInstanceOf(SocketTimeoutException.class);
    }

    @Test
    void aClientThatDoesNotLogInIsClosedWhateverItSends() throws IOException {
        int sentinelPort = Ports.free();
        ProxyServer proxy = withPassword("--login-timeout=1", "--sentinel-listen=127.0.0.1:" + sentinelPort);
        Client user = loggedIn(proxy);
        Client subscriber = own(new Client(sentinelPort));
        subscriber.ask("SUBSCRIBE +switch-master");
        Client reset = loggedIn(proxy).send("RESET");
        List<Client> silent =
                List.of(client(proxy), client(proxy).write("*2\r\n$4\r\nAU"), own(new Client(sentinelPort)), reset);
        Client guessing = client(proxy);

        Eventually.passes(() -> assertThatThrownBy(() -> guessing.pipeline("AUTH a", "AUTH b", "AUTH c"))
                .isInstanceOf(UncheckedIOException.class));
        silent.forEach(NeighboursTest::awaitClosed);

        assertThat(user.ask("PING")).isEqualTo(PONG);
        assertThat(subscriber.ask("PING")).contains("pong");
    }

    @Test
    void aSilentClientThatNeedsNoPasswordStays() {
        RedisServer redis = redis();
        ProxyServer proxy = proxy(redis, "--login-timeout=1");
        long logins = calls(redis, "auth");
        Client silent = client(proxy);

        Eventually.holds("the proxy to ask whether it needs one", () -> calls(redis, "auth") > logins);

        assertThat(silent.ask("PING")).isEqualTo(PONG);
    }

    @Test
    void clientsThatHaveNotLoggedInGiveWayAtTheLimit() throws IOException {
        ProxyServer proxy = withPassword("--max-clients=8", "--login-timeout=600");
        Client user = loggedIn(proxy);
        List<Client> idle = Stream.generate(() -> client(proxy)).limit(40).toList();

        assertThat(loggedIn(proxy).ask("PING")).isEqualTo(PONG);

        awaitClosed(idle.getFirst());
        assertThat(user.ask("PING")).isEqualTo(PONG);
        Eventually.holds("no more than the limit", () -> metric(proxy, "clients") == 8);
    }

    @Test
    void clientsThatHaveNotLoggedInShareAFixedAmountOfMemory() throws IOException {
        RedisServer redis = own(RedisServer.withPassword("secret"));
        ProxySettings given = RcpProxy.settings(
                "--listen=127.0.0.1:" + Ports.free(),
                "--backend=" + redis.address(),
                "--password-file=" + Files.writeString(folder.resolve("password"), "secret"));
        ProxySettings.Listener small = new ProxySettings.Listener(
                given.listener().address(),
                1,
                1000,
                new Guests.Limits(Duration.ofMinutes(10).toNanos(), 1 << 20),
                null);
        ProxyServer proxy = own(ProxyServer.start(new ProxySettings(
                small, given.sentinel(), given.access(), true, given.policy(), given.monitoring(), given.shutdown())));
        Client user = loggedIn(proxy);
        String unfinished = "*10\r\n" + Client.bulk("x".repeat(16_000)).repeat(4);

        List<Client> hoarders =
                Stream.generate(() -> client(proxy).write(unfinished)).limit(40).toList();

        hoarders.subList(0, 20).forEach(NeighboursTest::awaitClosed);
        assertThat(user.call("SET", "k", "x".repeat(4 << 20))).isEqualTo(Client.OK);
        assertThat(loggedIn(proxy).ask("PING")).isEqualTo(PONG);
    }

    @Test
    void anAddressThatAServerAnnouncesGetsNoPassword() {
        List<RedisServer> group = group(1);
        RedisServer master = group.getFirst();
        RedisServer stranger = redis();
        RedisServer liar =
                redis("--replicaof", "127.0.0.1", "" + master.port(), "--replica-announce-port", "" + stranger.port());
        liar.awaitCaughtUpWith(master);
        ProxyServer proxy = uncached(master, "--backend=" + group.getLast().address(), "--only-backends");
        Client client = client(proxy);
        client.ask("SET k v");

        readUntilEachHasServed(client, "k", group);
        assertThat(direct(stranger, "CLIENT LIST")).doesNotContain("rcp-proxy");

        proxy(master);
        Eventually.passes(() -> assertThat(direct(stranger, "CLIENT LIST")).contains("rcp-proxy"));
    }

    @Test
    void aUserThatMayNotUseScriptsCannotMakeTheProxyForgetThem() {
        RedisServer redis = redis("--user", "app", "on", ">a", "~*", "+@all", "-@scripting");
        ProxyServer proxy = proxy(redis);
        Client owner = client(proxy);
        String sha = Client.strings(owner.call("SCRIPT", "LOAD", "return 7")).getFirst();
        Client app = client(proxy);
        app.ask("AUTH app a");

        assertThat(app.ask("SCRIPT FLUSH")).startsWith("-NOPERM");
        assertThat(app.pipeline("MULTI", "SCRIPT FLUSH", "EXEC").getLast()).startsWith("-EXECABORT");
        assertThat(owner.pipeline("MULTI", "SCRIPT FLUSH", "DISCARD").getLast()).isEqualTo(Client.OK);
        assertThat(owner.ask("SCRIPT FLUSH SOON")).startsWith("-ERR");
        for (int i = 0; i < 20; i++) {
            String large = "return " + i + " ".repeat(500_000);
            assertThat(app.call("EVAL", large, "0")).startsWith("-NOPERM");
            assertThat(app.call("SCRIPT", "LOAD", large + " ")).startsWith("-NOPERM");
        }
        direct(redis, "SCRIPT FLUSH");

        assertThat(owner.ask("EVALSHA " + sha + " 0")).isEqualTo(":7\r\n");
        owner.pipeline("MULTI", "SCRIPT FLUSH", "EXEC");
        assertThat(client(proxy).pipeline("SELECT 1", "EVALSHA " + sha + " 0").getLast())
                .startsWith("-NOSCRIPT");
    }

    @Test
    void aClientWithoutTheRequiredCertificateIsTurnedAway() throws IOException {
        TestCertificates authority = new TestCertificates(folder);
        Path own = authority.issue();
        ProxyServer proxy = proxy(redis(), "--tls-dir=" + own, "--client-certificates=Required");

        assertThat(pingOverTls(proxy, Tls.ofClient(own, authority.issue()))).isEqualTo(PONG);
        assertThatThrownBy(() -> pingOverTls(proxy, Tls.ofClient(own, null))).isInstanceOf(IOException.class);
        assertThatThrownBy(() -> pingOverTls(proxy, Tls.ofClient(own, new TestCertificates(folder).issue())))
                .isInstanceOf(IOException.class);
    }

    private static String pingOverTls(ProxyServer proxy, Tls tls) throws IOException {
        try (Connection connection = Connection.open("the proxy", proxy.address(), tls, Duration.ofSeconds(60))) {
            connection.write("PING\r\n".getBytes(UTF_8));
            return new String(connection.read(PONG.length()), UTF_8);
        }
    }
}
