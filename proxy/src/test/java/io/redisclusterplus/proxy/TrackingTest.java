package io.redisclusterplus.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.proxy.server.ProxyServer;
import io.redisclusterplus.testkit.RedisServer;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Client-side caching. */
class TrackingTest extends ProxyTest {
    private static final String EVERYTHING = ">2\r\n$10\r\ninvalidate\r\n_\r\n";

    private static String invalidation(String key) {
        return ">2\r\n$10\r\ninvalidate\r\n" + Client.array(key);
    }

    private Client tracking(ProxyServer proxy, String options) {
        Client client = client(proxy);
        assertThat(client.pipeline("HELLO 3", "CLIENT TRACKING ON" + options)).endsWith(Client.OK);
        return client;
    }

    @Test
    void onlyWhatAClientHasReadIsInvalidatedOnEveryShard() {
        ProxyServer proxy = proxy(cluster(2).node(0));
        Client client = tracking(proxy, " NOLOOP");
        Client writer = client(proxy);
        client.pipeline("MULTI", "GET a", "EXEC", "GET b", "GET own", "SET own 1");

        writer.pipeline("SET unread 1", "SET a 1");
        assertThat(client.read()).isEqualTo(invalidation("a"));
        writer.ask("SET b 1");
        assertThat(client.read()).isEqualTo(invalidation("b"));
        writer.ask("FLUSHALL");
        assertThat(client.read(2)).containsOnly(EVERYTHING);
    }

    @Test
    void aCommandForEveryMemberInvalidatesNothing() {
        List<RedisServer> group = group(1);
        ProxyServer proxy = uncached(group.getFirst());
        readUntilEachHasServed(client(proxy), "k", group);
        Client client = tracking(proxy, "");

        assertThat(client.pipeline("GET k", "SCRIPT LOAD return(1)", "PING")).endsWith("+PONG\r\n");

        client(proxy).ask("SET k v");
        assertThat(client.read()).isEqualTo(invalidation("k"));
    }

    @Test
    void optInAndBroadcastWork() {
        ProxyServer proxy = proxy(cluster(2).node(0));
        Client choosy = tracking(proxy, " OPTIN");
        Client listener = tracking(proxy, " BCAST PREFIX a");
        Client writer = client(proxy);
        assertThat(listener.ask("CLIENT TRACKING ON BCAST PREFIX b")).isEqualTo(Client.OK);
        choosy.pipeline("GET a", "CLIENT CACHING yes", "MULTI", "PTTL b", "GET b", "EXEC", "GET c");

        writer.pipeline("SET c 1", "SET a 1");
        assertThat(listener.read()).isEqualTo(invalidation("a"));
        writer.ask("SET b 1");

        assertThat(List.of(listener.read(), choosy.read())).containsOnly(invalidation("b"));
    }

    @Test
    void aResp2ClientRedirectsToASubscriberOnAnotherLoop() {
        ProxyServer proxy = proxy(redis(), "--threads=2");
        Client subscriber = client(proxy);
        String id = subscriber.ask("CLIENT ID").substring(1).strip();
        subscriber.ask("SUBSCRIBE __redis__:invalidate");
        Client client = client(proxy);
        assertThat(client.ask("CLIENT TRACKING ON REDIRECT 5"))
                .startsWith("-ERR The client ID you want redirect to does not exist");
        assertThat(client.pipeline("CLIENT TRACKING ON REDIRECT " + id, "CLIENT GETREDIR", "GET k"))
                .containsExactly(Client.OK, ":" + id + "\r\n", "$-1\r\n");

        client(proxy).ask("SET k v");

        assertThat(subscriber.read())
                .isEqualTo("*3\r\n$7\r\nmessage\r\n" + Client.bulk("__redis__:invalidate") + Client.array("k"));
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 3})
    void optionsAreCheckedAndReportedAsByRedis(int protocol) {
        String[] lines = """
                CLIENT TRACKINGINFO,CLIENT GETREDIR,CLIENT CACHING yes,CLIENT TRACKING,CLIENT TRACKING maybe
                CLIENT TRACKING ON PREFIX a,CLIENT TRACKING ON OPTIN NOLOOP,CLIENT CACHING no,CLIENT TRACKING ON OPTOUT
                CLIENT TRACKINGINFO,CLIENT GETREDIR,CLIENT TRACKING ON BCAST,CLIENT TRACKING OFF
                CLIENT TRACKING ON BCAST PREFIX b PREFIX noloop,CLIENT TRACKING ON BCAST PREFIX bb
                CLIENT TRACKINGINFO,RESET,CLIENT GETREDIR
                """.split("[,\n]");
        Client proxied = client(proxy(redis()));
        Client direct = client(redis());
        List.of(proxied, direct).forEach(client -> client.ask("HELLO " + protocol));

        assertThat(proxied.pipeline(lines)).isEqualTo(direct.pipeline(lines));
    }

    @Test
    void noInvalidationOvertakesTheValueThatItIsFor() {
        RedisServer redis = redis();
        Client client = tracking(proxy(redis), "");
        Client writer = client(redis);
        for (int value = 0; value < 300; value++) {
            client.send("GET k");
            writer.ask("SET k " + value);
            String reply = Stream.generate(client::read)
                    .dropWhile(push -> push.startsWith(">"))
                    .findFirst()
                    .orElseThrow();
            if (!reply.equals(Client.bulk(value))) {
                assertThat(client.read()).isEqualTo(invalidation("k"));
            }
        }
    }

    @Test
    void afterASwitchoverOrAnUpgradeEverythingIsInvalidatedAndTrackingGoesOn(@TempDir Path folder) {
        List<RedisServer> group = group(1);
        String socket = "--handover-socket=" + folder.resolve("socket");
        ProxyServer old = proxy(group.getFirst(), socket);
        Client client = tracking(old, "");
        client.ask("GET k");

        switchOver(group.getFirst(), group.getLast(), List.of(), () -> {});
        assertThat(client.read()).isEqualTo(EVERYTHING);
        ProxyServer next = proxy(old.address().port(), group.getLast().address(), socket);
        old.awaitEnd();
        client.send("GET k");
        assertThat(Stream.generate(client::read).takeWhile(push -> push.startsWith(">")))
                .allMatch(EVERYTHING::equals);

        client(next).ask("SET k v");
        assertThat(Stream.generate(client::read).dropWhile(EVERYTHING::equals).findFirst())
                .contains(invalidation("k"));
    }
}
