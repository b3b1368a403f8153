package io.redisclusterplus.e2e.faults;

import io.redisclusterplus.e2e.cluster.Sandbox;
import io.redisclusterplus.testkit.Eventually;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;

/** Every write that was acknowledged, and every failure, while a {@link LedgerWriter} ran. */
public final class Ledger implements AutoCloseable {
    /** A client that is aimed at a pod waits, to catch a late answer. */
    private static final Duration FOR_A_POD = Duration.ofMinutes(2);

    private final ClientProcess writer;
    private final List<String> keys;
    private final Set<String> aimedAt = ConcurrentHashMap.newKeySet();
    private final List<WriteHistory.Ack> acks = Collections.synchronizedList(new ArrayList<>());
    private final List<Failure> failures = Collections.synchronizedList(new ArrayList<>());

    /** A write that was refused, or whose connection was closed or timed out. */
    public record Failure(String host, long at, String error) {}

    /** It writes one set for each shard, up to three. */
    public Ledger(Sandbox sandbox, String password, int shards) throws IOException {
        keys = LedgerWriter.KEYS.subList(0, shards);
        writer = new ClientProcess(sandbox, LedgerWriter.class, password, this::take);
    }

    private void take(String line) {
        String[] fields = line.split(" ", line.startsWith("!") ? 4 : 8);
        if (line.startsWith("!") && fields.length == 4) {
            failures.add(new Failure(fields[1], Long.parseLong(fields[2]), fields[3]));
        } else if (fields.length == 7) {
            acks.add(new WriteHistory.Ack(
                    fields[0],
                    fields[1],
                    fields[2],
                    Long.parseLong(fields[3]),
                    Long.parseLong(fields[4]),
                    fields[5],
                    Boolean.parseBoolean(fields[6])));
        }
    }

    public List<String> keys() {
        return keys;
    }

    /** {@code route} is service, proxy or sentinel. Its client connects anew when an answer takes longer than that. */
    public void aimAt(String route, String host, Duration timeout) {
        if (aimedAt.add(route + host)) {
            keys.forEach(key -> writer.order(route, host, timeout.toMillis(), key));
        }
    }

    /** With a client that writes all the time, and one that writes now and then. */
    public void aimAtPod(String host) {
        aimAt("pod", host, FOR_A_POD);
        aimAt("idle", host, FOR_A_POD);
    }

    public WriteHistory history() {
        return new WriteHistory(List.copyOf(acks));
    }

    /** Those at one address, since that time. */
    public List<Failure> failures(String host, long since) {
        return List.copyOf(failures).stream()
                .filter(failure -> failure.host().equals(host) && failure.at() > since)
                .toList();
    }

    /** Waits for more writes to each set, through a Service. */
    public void awaitWrites(int count) {
        long from = System.nanoTime();
        Eventually.waiting("writes through the Service")
                .pollInterval(Duration.ofMillis(100))
                .until(() -> keys.stream()
                        .allMatch(key -> history()
                                        .routed()
                                        .filter(ack -> ack.key().equals(key) && ack.sent() > from)
                                        .count()
                                >= count));
    }

    /** Waits for a write through the Service that is sent that long from now. */
    public void awaitWritesFor(Duration time) {
        long until = System.nanoTime() + time.toNanos();
        Eventually.holds("writes through the Service", () -> history().routed().anyMatch(ack -> ack.sent() > until));
    }

    /** Waits for a write through the Service on a master that had taken none before {@code fault}. */
    public void awaitNewMaster(long fault) {
        Set<String> before = history().acks().stream()
                .filter(ack -> ack.answered() < fault)
                .map(WriteHistory.Ack::tenure)
                .collect(Collectors.toSet());
        Eventually.waiting("a write on a new master")
                .pollInterval(Duration.ofMillis(100))
                .until(() -> history().routed().anyMatch(ack -> !before.contains(ack.tenure())));
    }

    public void stop() {
        writer.stop();
    }

    @Override
    public void close() {
        writer.close();
    }
}
