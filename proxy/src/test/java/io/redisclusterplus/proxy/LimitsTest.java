package io.redisclusterplus.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.proxy.server.ProxyServer;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.RedisServer;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LimitsTest extends ProxyTest {
    private static final String MEGABYTE = "x".repeat(1 << 20);

    /** Waits until a figure has stood still for as long as another client takes for many commands. */
    private static long settled(LongSupplier figure, Client bystander) {
        long before;
        do {
            before = figure.getAsLong();
            IntStream.range(0, 200)
                    .forEach(i -> assertThat(bystander.ask("PING")).isEqualTo("+PONG\r\n"));
        } while (before == 0 || figure.getAsLong() != before);
        return before;
    }

    @Test
    void aSlowReaderHasFewCommandsRunAndHoldsUpNobody() {
        RedisServer redis = redis();
        ProxyServer proxy = proxy(redis);
        Client slow = client(proxy);
        slow.call("SET", "k", MEGABYTE);

        slow.write(Client.array("GET", "k").repeat(200));

        assertThat(settled(() -> calls(redis, "get"), client(proxy))).isLessThan(100);
        for (int i = 0; i < 200; i++) {
            assertThat(slow.read().equals(Client.bulk(MEGABYTE))).isTrue();
        }
    }

    @Test
    void aFastWriterIsNotReadWhileTheServerWaits() {
        RedisServer redis = redis();
        ProxyServer proxy = proxy(redis);
        Client fast = client(proxy);
        Client bystander = client(proxy);
        bystander.ask("SELECT 1");
        direct(redis, "CLIENT PAUSE 600000 WRITE");
        AtomicLong written = new AtomicLong();
        String command = Client.array("SET", "k", "x".repeat(100_000));

        CompletableFuture<Void> writing = CompletableFuture.runAsync(() -> {
            for (; written.get() < 1000; written.incrementAndGet()) {
                fast.write(command);
            }
        });

        assertThat(settled(written::get, bystander)).isLessThan(600);
        direct(redis, "CLIENT UNPAUSE");
        assertThat(fast.read(1000)).containsOnly(Client.OK);
        writing.join();
    }

    @Test
    void aClientMayWriteAHugePipelineBeforeItReadsAndThenCloseItsSide() throws IOException {
        Client client = client(proxy(redis()));
        String word = "y".repeat(1000);

        client.write(Client.array("ECHO", word).repeat(40_000)).socket.shutdownOutput();

        assertThat(client.readToEnd().length())
                .isEqualTo(40_000 * Client.bulk(word).length());
    }

    @Test
    void aRequestOverTheServersOwnLimitClosesOnlyItsConnection() throws IOException {
        RedisServer redis = redis("--proto-max-bulk-len", "3mb");
        ProxyServer proxy = proxy(redis);
        Client bystander = client(proxy);
        assertThat(bystander.call("SET", "k", MEGABYTE.repeat(3))).isEqualTo(Client.OK);

        try (Load load = new Load().counting(bystander, "n")) {
            assertThat(client(proxy).call("SET", "k", MEGABYTE.repeat(4))).startsWith("-ERR");
            load.awaitProgress();
        }

        assertThat(bystander.ask("GET k").equals(Client.bulk(MEGABYTE.repeat(3))))
                .isTrue();
    }

    @Test
    void aSubscriberThatDoesNotReadIsClosed() throws IOException {
        ProxyServer proxy = proxy(redis("--client-output-buffer-limit", "pubsub 0 0 0"));
        client(proxy).ask("SUBSCRIBE a");
        Client publisher = client(proxy);

        IntStream.range(0, 64).forEach(i -> publisher.call("PUBLISH", "a", MEGABYTE));

        Eventually.holds("the eviction", () -> metric(proxy, "evicted_clients") == 1);
        Eventually.holds(
                "its subscription to end", () -> publisher.ask("PUBLISH a b").equals(":0\r\n"));
    }

    @Test
    void clientsBeyondTheLimitAreToldSo() throws IOException {
        ProxyServer proxy = proxy(redis(), "--max-clients=1");
        assertThat(client(proxy).ask("PING")).isEqualTo("+PONG\r\n");

        assertThat(client(proxy).readToEnd()).isEqualTo("-ERR max number of clients reached\r\n");
    }
}
