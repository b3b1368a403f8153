package io.redisclusterplus.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.testkit.Eventually;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Clients that each repeat a step, which checks its own replies, until they are stopped or two minutes are over. */
final class Load implements AutoCloseable {
    private final List<CompletableFuture<Void>> runs = new ArrayList<>();
    private final List<AtomicLong> steps = new ArrayList<>();
    private final long end = System.nanoTime() + Duration.ofMinutes(2).toNanos();
    private volatile boolean stopped;

    /** The step is given 0, 1, 2 and so on. */
    Load add(LongConsumer step) {
        AtomicLong count = new AtomicLong();
        steps.add(count);
        runs.add(CompletableFuture.runAsync(
                () -> {
                    while (!stopped && System.nanoTime() - end < 0) {
                        step.accept(count.get());
                        count.incrementAndGet();
                        LockSupport.parkNanos(500_000);
                    }
                },
                task -> Thread.ofPlatform().daemon().start(task)));
        return this;
    }

    /** Pipelines that mix writes and reads of one counter, so that a lost, repeated or misordered command shows. */
    Load counting(Client client, String key) {
        return add(step -> {
            long n = 2 * step;
            assertThat(client.pipeline("INCR " + key, "GET " + key, "INCR " + key, "GET " + key))
                    .containsExactly(
                            ":" + (n + 1) + "\r\n", Client.bulk(n + 1), ":" + (n + 2) + "\r\n", Client.bulk(n + 2));
            assertThat(client.ask("GET " + key)).isEqualTo(Client.bulk(n + 2));
        });
    }

    /** Transactions that are sent whole and command by command, in turn. */
    Load transacting(Client client, String key) {
        return add(step -> {
            String[] lines = {"MULTI", "INCR " + key, "GET " + key, "EXEC"};
            assertThat(
                            step % 2 == 0
                                    ? client.pipeline(lines)
                                    : Stream.of(lines).map(client::ask).toList())
                    .containsExactly(
                            Client.OK,
                            "+QUEUED\r\n",
                            "+QUEUED\r\n",
                            "*2\r\n:" + (step + 1) + "\r\n" + Client.bulk(step + 1));
        });
    }

    /** Calls of a script that is loaded only once. */
    Load scripting(Client client, String key) {
        String digest = Client.strings(client.call("SCRIPT", "LOAD", "return redis.call('INCR', KEYS[1])"))
                .getFirst();
        return add(step ->
                assertThat(client.ask("EVALSHA " + digest + " 1 " + key)).isEqualTo(":" + (step + 1) + "\r\n"));
    }

    /** Waits until every client has taken some more steps, and fails if one has. */
    void awaitProgress() {
        List<Long> before = steps.stream().map(AtomicLong::get).toList();
        Eventually.holds("progress", () -> {
            assertThat(runs)
                    .as("a client failed, as the suppressed exception tells")
                    .noneMatch(CompletableFuture::isDone);
            return IntStream.range(0, steps.size()).allMatch(i -> steps.get(i).get() > before.get(i) + 10);
        });
    }

    @Override
    public void close() {
        stopped = true;
        runs.forEach(CompletableFuture::join);
    }
}
