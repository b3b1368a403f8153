package io.redisclusterplus.proxy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.redisclusterplus.proxy.server.ProxyServer;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.Ports;
import io.redisclusterplus.testkit.RedisServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The two ways in which a proxy gives way to another. */
class UpgradeTest extends ProxyTest {
    @TempDir
    Path folder;

    @Test
    void aDrainLosesNoRequestInFlight() throws IOException {
        RedisServer redis = redis();
        ProxyServer proxy = proxy(redis, "--drain-timeout=600");
        Client idle = client(proxy);
        Client transaction = client(proxy);
        Client blocked = client(proxy).send("BLPOP jobs 0", "PING");
        idle.ask("PING");
        transaction.pipeline("MULTI", "INCR n");
        awaitBlocked(redis, 1);
        assertThat(get(proxy, "/ready")).startsWith("200");

        CompletableFuture<Void> drain = CompletableFuture.runAsync(proxy::drain);

        assertThat(idle.readToEnd()).isEmpty();
        assertThat(get(proxy, "/ready")).startsWith("503");
        assertThat(get(proxy, "/live")).startsWith("200");
        assertThat(transaction.send("EXEC").readToEnd()).isEqualTo("*1\r\n:1\r\n");
        direct(redis, "RPUSH jobs a");
        assertThat(blocked.readToEnd()).isEqualTo(Client.array("jobs", "a") + "+PONG\r\n");
        drain.join();
    }

    @Test
    void duringTheDrainDelayItIsUnreadyButServesNewClients() {
        ProxyServer proxy = proxy(redis(), "--drain-delay=600");

        CompletableFuture<Void> drain = CompletableFuture.runAsync(proxy::drain);

        Eventually.holds("the probe to fail", () -> get(proxy, "/ready").startsWith("503"));
        assertThat(client(proxy).ask("PING")).isEqualTo("+PONG\r\n");
        proxy.close();
        drain.join();
    }

    @Test
    void aNewProxyTakesOverEveryClientAsItWas() throws IOException {
        RedisServer redis = group(1).getFirst();
        direct(redis, "ACL SETUSER one on >p\344ss ~* +@all");
        String socket = "--handover-socket=" + folder.resolve("socket");
        int port = Ports.free();
        ProxyServer old = proxy(port, redis.address(), socket, "--drain-timeout=600");
        Client named = client(old);
        named.pipeline("HELLO 3 AUTH one p\344ss SETNAME me", "SELECT 2", "SET k v");
        Client halfway = client(old).write("*2\r\n$4\r\nECHO\r\n$5\r\nhe");
        Client blocked = client(old).send("BLPOP jobs 0", "PING");
        Client subscriber = client(old);
        Client publisher = client(old);
        subscriber.ask("SUBSCRIBE news");
        awaitBlocked(redis, 1);

        try (Load load = new Load()
                .counting(client(old), "a")
                .transacting(client(old), "b")
                .scripting(client(old), "c")
                .add(step -> {
                    assertThat(publisher.ask("PUBLISH news " + step)).isEqualTo(":1\r\n");
                    assertThat(subscriber.read()).isEqualTo(Client.array("message", "news", "" + step));
                })) {
            for (int generation = 0; generation < 2; generation++) {
                load.awaitProgress();
                ProxyServer next = proxy(port, redis.address(), socket, "--drain-timeout=600", "--threads=2");
                old.awaitEnd();
                old = next;
            }
            load.awaitProgress();
        }

        assertThat(named.pipeline("GET k", "GET none", "CLIENT GETNAME", "ACL WHOAMI"))
                .containsExactly(Client.bulk("v"), "_\r\n", Client.bulk("me"), Client.bulk("one"));
        assertThat(halfway.write("llo\r\n").read()).isEqualTo(Client.bulk("hello"));
        client(old).ask("RPUSH jobs a");
        assertThat(blocked.read(2)).containsExactly(Client.array("jobs", "a"), "+PONG\r\n");
        assertThat(get(old, "/ready")).startsWith("200");
    }

    @Test
    void aSuccessorThatCannotServeLeavesTheRunningProxyAlone() throws IOException {
        RedisServer redis = redis();
        String socket = "--handover-socket=" + folder.resolve("socket");
        ProxyServer running = proxy(redis, socket);
        Client client = client(running);
        String nowhere = "127.0.0.1:" + Ports.free();

        assertThatThrownBy(() -> proxy(running.address().port(), nowhere, socket, "--backend-timeout=1"))
                .hasMessageContaining("not taking over, because there is no master: " + nowhere);
        assertThatThrownBy(() -> proxy(redis, socket)).hasMessageContaining("the running proxy listens on");
        Path precious = Files.writeString(folder.resolve("file"), "data");
        assertThatThrownBy(() -> proxy(redis, "--handover-socket=" + precious)).hasMessageContaining("is in the way");

        assertThat(precious).hasContent("data");
        assertThat(List.of(client.ask("PING"), client(running).ask("PING"))).containsOnly("+PONG\r\n");
    }
}
