package io.redisclusterplus.e2e.soak;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.api.MemberStatus;
import io.redisclusterplus.api.ShardStatus;
import io.redisclusterplus.e2e.cluster.Cluster;
import io.redisclusterplus.e2e.cluster.Clusters;
import io.redisclusterplus.e2e.cluster.Group;
import io.redisclusterplus.e2e.cluster.Sandbox;
import io.redisclusterplus.e2e.faults.FaultFixture;
import io.redisclusterplus.e2e.faults.Ledger;
import io.redisclusterplus.e2e.faults.Load;
import io.redisclusterplus.e2e.faults.WriteHistory;
import io.redisclusterplus.testkit.Engine;
import io.redisclusterplus.testkit.Report;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/**
 * {@code make soak}: rounds of seeded faults on one group under load. After each it heals, and its history is checked.
 */
@ExtendWith(Clusters.class)
class SoakRun {
    private static final Map<String, String> GROUPS = Map.of(
            "plain", "replicas: 2",
            "rdb", "replicas: 2, storage: {size: 1Gi, mode: RDB}",
            "aof", "replicas: 2, storage: {size: 1Gi, mode: AOF}",
            "shards", "shards: 3, replicas: 1");

    private static final Duration CLIENTS_WAIT = Duration.ofSeconds(3);

    private final String kind = System.getProperty("group", "plain");
    private final boolean sharded = kind.equals("shards");
    private final long seed = Long.getLong("seed", 1);
    private final List<String> failures = new ArrayList<>();
    private FaultFixture fixture;
    private Report report;

    @Test
    void noRoundBreaksAnInvariant(Cluster cluster) throws Exception {
        assertThat(GROUPS).as("GROUP").containsKey(kind);
        List<SoakFault> faults = Stream.of(SoakFault.values())
                .filter(fault -> fault.name().matches("(?i)" + System.getProperty("faults", ".*")))
                .filter(fault -> fault.appliesTo(kind))
                .toList();
        assertThat(faults)
                .as("those of %s that FAULTS matches", List.of(SoakFault.values()))
                .isNotEmpty();
        Sandbox sandbox = Sandbox.required(cluster);
        if (Boolean.getBoolean("release")) {
            sandbox.installLastRelease();
        }
        // The last release has no volumes by default, and cannot be told so.
        String unsaid = Boolean.getBoolean("release") && !GROUPS.get(kind).contains("storage")
                ? ", " + Group.DEFAULT_VOLUMES
                : "";
        report = new Report("soak-" + Engine.current().name().toLowerCase(Locale.ROOT) + "-" + kind + "-" + seed);
        report.table("Round", "Faults", "Writes", "Lost", "Masters", "Longest outage", "Healed in", "Found");
        try (FaultFixture started =
                new FaultFixture(sandbox, GROUPS.get(kind) + unsaid + ", proxy: {replicas: 1}, " + Load.SPEC)) {
            fixture = started;
            Instant end = Instant.now().plus(Duration.ofMinutes(Long.getLong("minutes", 60)));
            for (int number = Integer.getInteger("round", 1); Instant.now().isBefore(end); number++) {
                play(number, faults);
            }
            report.table("The master's median share of a core, at maxmemory");
            report.row(String.format(Locale.ROOT, "%.2f", fixture.load.share()));
        }
        assertThat(failures).isEmpty();
    }

    private List<String> masters() {
        return sharded
                ? fixture.group.status().shards().stream()
                        .map(ShardStatus::master)
                        .toList()
                : List.of(fixture.group.master());
    }

    private void play(int number, List<SoakFault> faults) throws Exception {
        Ledger ledger = fixture.startLedger(sharded ? 3 : 1);
        ledger.aimAt("proxy", fixture.serviceAddress("proxy"), CLIENTS_WAIT);
        if (!sharded) {
            ledger.aimAt("service", fixture.serviceAddress("master"), CLIENTS_WAIT);
        }
        fixture.aimAtEveryPod();
        ledger.awaitWrites(200);
        // With shards, the load is on the last.
        Round round = Round.pick(
                new Random(new SplittableRandom(seed * 1_000_003 + number).nextLong()),
                faults,
                masters().getLast(),
                fixture.group.members());
        long start = System.nanoTime();
        List<Timeline.Span> spans = strike(round);
        long repaired = System.nanoTime();
        try {
            awaitHealing();
        } catch (AssertionError | RuntimeException e) {
            throw new AssertionError(
                    "Round " + number + " did not heal: " + round + "\n"
                            + new Timeline(ledger.history(), start, spans)
                                    .draw(ledger.history().acks().stream()
                                            .map(WriteHistory.Ack::number)
                                            .collect(Collectors.toSet())),
                    e);
        }
        Duration healing = Duration.ofNanos(System.nanoTime() - repaired);
        ledger.stop();
        fixture.load.rest();
        check(number, round, new Timeline(ledger.history(), start, spans), healing);
        masters().forEach(master -> ledger.keys().forEach(key -> fixture.group.redis(master, "unlink", key)));
    }

    /** Returns when every fault has been repaired. */
    private List<Timeline.Span> strike(Round round) throws Exception {
        try (ExecutorService threads = Executors.newCachedThreadPool()) {
            List<CompletableFuture<Timeline.Span>> spans = round.strikes().stream()
                    .map(strike -> CompletableFuture.supplyAsync(() -> carryOut(strike), threads))
                    .toList();
            while (!spans.stream().allMatch(CompletableFuture::isDone)) {
                Thread.sleep(Duration.ofSeconds(3));
                fixture.aimAtEveryPod();
            }
            return spans.stream().map(CompletableFuture::join).toList();
        }
    }

    private Timeline.Span carryOut(Round.Strike strike) {
        String name = strike.fault().name().toLowerCase(Locale.ROOT) + " " + strike.pod();
        LockSupport.parkNanos(strike.after().toNanos());
        AutoCloseable repair;
        try {
            repair = strike.fault().injection.into(fixture, strike.pod());
        } catch (IOException | RuntimeException e) {
            // Another fault has just taken its pod or its process away.
            System.out.println("Missed " + name + ": " + e);
            return new Timeline.Span(name + " (missed)", System.nanoTime(), System.nanoTime());
        }
        long from = System.nanoTime();
        try (repair) {
            Thread.sleep(strike.lasts());
        } catch (Exception e) {
            throw new IllegalStateException("Could not repair " + name, e);
        }
        return new Timeline.Span(name, from, System.nanoTime());
    }

    /** The status may be from before the last fault, so writes must have gone through between two looks at it. */
    private void awaitHealing() {
        for (int look = 0; look < 2; look++) {
            fixture.group.awaitReady(Duration.ofMinutes(10));
            fixture.awaitWhole();
            fixture.aimAtEveryPod();
            fixture.ledger().awaitWrites(300);
        }
    }

    private void check(int number, Round round, Timeline timeline, Duration healing) throws IOException {
        fixture.awaitWhole();
        Set<String> kept = fixture.kept(masters());
        Checker checker = new Checker(round, sharded);
        WriteHistory history = timeline.history();
        List<String> findings = new ArrayList<>(checker.findings(history, timeline.start(), kept, diverged()));
        if (fixture.namespace.get("pods", "{..terminated.reason}").contains("OOMKilled")) {
            findings.add("a container ran out of memory");
        }
        report.row(
                number,
                round,
                history.acks().size(),
                history.lost(kept).size(),
                history.masters(),
                Report.seconds(checker.longestOutage(history, timeline.start())
                                .length()
                                .toNanos()
                        / 1e9),
                healing.toSeconds() + " s",
                String.join("; ", findings));
        if (!findings.isEmpty()) {
            String story = "Round " + number + ": " + findings + "\n" + timeline.draw(kept);
            System.out.println(story);
            Files.writeString(
                    Report.FOLDER.resolve("soak-" + kind + "-" + seed + "-round-" + number + ".txt"),
                    story + "\n\n" + fixture.group.diagnosis());
            failures.add("round " + number + ": " + findings);
        }
    }

    /** A master at maxmemory evicts now and then with no load, so they are given time to be seen the same. */
    private List<String> diverged() {
        return fixture.group.status().members().stream()
                .collect(Collectors.groupingBy(
                        member -> requireNonNullElse(member.shard(), 0),
                        Collectors.mapping(MemberStatus::name, Collectors.toList())))
                .values()
                .stream()
                .filter(pods -> IntStream.range(0, 20)
                        .noneMatch(look -> fixture.group.digests(pods).size() == 1))
                .flatMap(List::stream)
                .toList();
    }
}
