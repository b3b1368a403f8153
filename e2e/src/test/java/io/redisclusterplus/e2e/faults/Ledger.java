package io.redisclusterplus.e2e.faults;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.redisclusterplus.e2e.ForkedTestRunner;
import io.redisclusterplus.e2e.cluster.Sandbox;
import io.redisclusterplus.testkit.Commands;
import io.redisclusterplus.testkit.Eventually;
import java.io.IOException;
import java.io.PrintStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Every write that was acknowledged while a {@link LedgerWriter} ran, and what they prove. */
public final class Ledger implements AutoCloseable {
    private final Process writer;
    private final PrintStream targets;
    private final Set<String> aimedAt = new HashSet<>();
    private final List<Ack> acks = Collections.synchronizedList(new ArrayList<>());
    private final Thread collector;

    /** One acknowledged write. A Redis takes a new replication id each time it becomes master. */
    public record Ack(boolean direct, String tenure, long sent, long answered, String number, boolean confirmed) {}

    public Ledger(Sandbox sandbox, String password) throws IOException {
        List<String> command = new ArrayList<>(List.of("run", "control"));
        command.addAll(ForkedTestRunner.java());
        command.add(LedgerWriter.class.getName());
        writer = sandbox.command(command.toArray(String[]::new))
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        targets = new PrintStream(writer.getOutputStream(), true, UTF_8);
        targets.println(password);
        collector = Thread.ofPlatform()
                .daemon()
                .start(() -> writer.inputReader()
                        .lines()
                        .map(line -> line.split(" "))
                        .filter(fields -> fields.length == 6)
                        .forEach(fields -> acks.add(new Ack(
                                fields[0].equals("pod"),
                                fields[1],
                                Long.parseLong(fields[2]),
                                Long.parseLong(fields[3]),
                                fields[4],
                                Boolean.parseBoolean(fields[5])))));
    }

    /** {@code kind} is service, pod or sentinel. */
    public void aimAt(String kind, String host) {
        if (aimedAt.add(host)) {
            targets.println(kind + " " + host);
        }
    }

    public List<Ack> acks() {
        return List.copyOf(acks);
    }

    /** Waits for more writes through the Service. */
    public void awaitWrites(int count) {
        long from = System.nanoTime();
        Eventually.waiting("writes through the Service")
                .pollInterval(Duration.ofMillis(100))
                .until(() -> acks().stream()
                                .filter(ack -> !ack.direct() && ack.sent() > from)
                                .count()
                        >= count);
    }

    /** Waits for a write through the Service that is sent that long from now. */
    public void awaitWritesFor(Duration time) {
        long until = System.nanoTime() + time.toNanos();
        Eventually.holds(
                "writes through the Service",
                () -> acks().stream().anyMatch(ack -> !ack.direct() && ack.sent() > until));
    }

    /**
     * Waits for a write through the Service on a master that had taken none before {@code fault}; says how long it
     * took.
     */
    public Duration awaitNewMaster(long fault) {
        Set<String> before = acks().stream()
                .filter(ack -> ack.answered() < fault)
                .map(Ack::tenure)
                .collect(Collectors.toSet());
        Optional<Ack> first = Eventually.waiting("a write on a new master")
                .pollInterval(Duration.ofMillis(100))
                .until(
                        () -> acks().stream()
                                .filter(ack -> !ack.direct() && !before.contains(ack.tenure()))
                                .findFirst(),
                        Optional::isPresent);
        return Duration.ofNanos(first.orElseThrow().answered() - fault);
    }

    /** The longest time after {@code from} in which the Service took no write. */
    public Duration longestGap(long from) {
        long[] times = acks().stream()
                .filter(ack -> !ack.direct())
                .mapToLong(Ack::answered)
                .sorted()
                .toArray();
        return Duration.ofNanos(IntStream.range(1, times.length)
                .filter(i -> times[i] > from)
                .mapToLong(i -> times[i] - times[i - 1])
                .max()
                .orElse(0));
    }

    public long masters() {
        return acks().stream().map(Ack::tenure).distinct().count();
    }

    /**
     * The writes that a master acknowledged after its successor had. An answer that was merely slow to be read is told
     * from those by having been sent in time, and kept.
     */
    public List<Ack> bySecondWriter(Set<String> kept) {
        Map<String, Long> began = acks().stream().collect(Collectors.toMap(Ack::tenure, Ack::answered, Math::min));
        return acks().stream()
                .filter(ack -> began.values().stream()
                        .anyMatch(later -> later > began.get(ack.tenure())
                                && later < (kept.contains(ack.number()) ? ack.sent() : ack.answered())))
                .toList();
    }

    public void stop() {
        targets.close();
        writer.onExit().join();
        Eventually.holds("the last acknowledgements", () -> !collector.isAlive());
    }

    @Override
    public void close() {
        Commands.kill(writer);
    }
}
