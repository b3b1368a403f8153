package io.redisclusterplus.proxy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.redisclusterplus.proxy.server.ProxyServer;
import io.redisclusterplus.testkit.Commands;
import io.redisclusterplus.testkit.Eventually;
import io.redisclusterplus.testkit.RedisServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Records what clients of two proxies see while replicas lag and masters change, and has Porcupine judge it. */
class LinearizabilityTest extends ProxyTest {
    private static final int KEYS = 3;

    private final Queue<String> history = new ConcurrentLinkedQueue<>();
    private final AtomicLong values = new AtomicLong();

    @BeforeAll
    static void needsGo() {
        assumeTrue(Commands.find("go").isPresent(), "the checker is built with Go");
    }

    @ParameterizedTest
    @CsvSource({"Strong,0,linearizable", "Strong,1Mi,linearizable", "Eventual,0,not linearizable"})
    void onlyStrongReadsAreLinearizable(String consistency, String cache, String verdict, @TempDir Path folder)
            throws IOException {
        List<RedisServer> group = group(2, "--repl-ping-replica-period", "3600", "--repl-timeout", "7200");
        List<ProxyServer> proxies = Stream.generate(() ->
                        proxy(group.getFirst(), "--consistency=" + consistency, "--cache-size=" + cache, "--threads=2"))
                .limit(2)
                .toList();
        try (Load load = new Load()) {
            for (int id = 0; id < 6; id++) {
                load.add(operations(id, client(proxies.get(id % 2))));
            }
            for (int round = 0; round < 3; round++) {
                RedisServer next = group.get((round + 1) % 3);
                RedisServer other = group.get((round + 2) % 3);
                awaitOperations(load, 500);
                direct(other, "CLIENT PAUSE 600000 WRITE");
                awaitOperations(load, 500);
                direct(other, "CLIENT UNPAUSE");
                switchOver(group.get(round), next, List.of(other), () -> {});
            }
            awaitOperations(load, 500);
            Eventually.holds("hits", () -> cache.equals("0") || metric(proxies.getFirst(), "cache_hits") > 20);
        }

        Path recorded = Files.write(folder.resolve("history"), history);
        assertThat(Commands.run(
                        Commands.installed("e2e/linearizability/install", List.of())
                                .toString(),
                        recorded.toString()))
                .startsWith(verdict + ":");
    }

    private void awaitOperations(Load load, int count) {
        for (int goal = history.size() + count; history.size() < goal; ) {
            load.awaitProgress();
        }
    }

    /** Each write has a value of its own. No operation may fail, so the history has none of unknown outcome. */
    private LongConsumer operations(int id, Client client) {
        Random random = new Random(id);
        return step -> {
            String key = "k" + random.nextInt(KEYS);
            boolean writes = random.nextInt(8) == 0;
            long value = writes ? values.incrementAndGet() : 0;
            long called = System.nanoTime();
            String reply = client.ask(writes ? "SET " + key + " " + value : "GET " + key);
            long returned = System.nanoTime();
            assertThat(reply).startsWith(writes ? Client.OK : "$");
            String seen = writes
                    ? "set " + value
                    : "get " + Client.strings(reply).stream().findFirst().orElse("0");
            history.add(id + " " + called + " " + returned + " " + key + " " + seen);
        };
    }
}
