package io.redisclusterplus.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.operator.decision.Topology;
import io.redisclusterplus.sync.fence.Voter;
import io.redisclusterplus.sync.settings.GroupToken;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Drives the operator's decisions and the sidecar's logic through seeded schedules. {@code -Dschedules=N} runs more of
 * each kind, {@code -DfirstSeed=N} starts them at another seed, and {@code -Dseed=N} runs one seed of each again.
 * {@code -Dkinds=REGEX} runs only some kinds.
 */
class SimulationTest {
    private static final int USUAL_SCHEDULES = 30;
    private static final int SCHEDULES = Integer.getInteger("schedules", USUAL_SCHEDULES);
    private static final long FIRST_SEED = Long.getLong("firstSeed", 0);
    /** A search stops at its first find. */
    private static final int SEARCHED = 2000;

    // In percent of the branches, a little below what the usual seeds reach.
    private static final double DECISION_FLOOR = 84;
    private static final double FENCE_FLOOR = 83;

    private static final Path MISSED_BRANCHES = Path.of("target", "missed-branches.txt");
    private static final BranchCoverage COVERAGE = new BranchCoverage();
    private static final Set<Schedule.Kind> RUN_WITH_USUAL_SEEDS = EnumSet.noneOf(Schedule.Kind.class);

    private static GroupToken token;

    @BeforeAll
    static void writeSecrets(@TempDir Path folder) throws IOException {
        token = World.tokenIn(folder);
    }

    /** The floors hold only for the usual seeds, since other seeds may miss a rare branch by chance. */
    @AfterAll
    static void coverageHasNotFallen() throws IOException, URISyntaxException {
        BranchCoverage.Report decision = COVERAGE.ofPackageWith(Topology.class);
        BranchCoverage.Report fence = COVERAGE.ofPackageWith(Voter.class);
        Files.write(
                MISSED_BRANCHES,
                Stream.concat(decision.gaps().stream(), fence.gaps().stream()).toList());
        String gaps = "The missed branches are in " + MISSED_BRANCHES.toAbsolutePath();
        System.out.printf("Covered under simulation:%n  %s%n  %s%n%s%n", decision, fence, gaps);

        if (RUN_WITH_USUAL_SEEDS.size() == Schedule.Kind.values().length) {
            String advice = "%s. Add a schedule that reaches the new ones. %s";
            assertThat(decision.percent()).as(advice, decision, gaps).isGreaterThanOrEqualTo(DECISION_FLOOR);
            assertThat(fence.percent()).as(advice, fence, gaps).isGreaterThanOrEqualTo(FENCE_FLOOR);
        }
    }

    private record Failure(long seed, Invariant.Violation violation) {}

    private static Stream<Failure> failures(LongStream seeds, Schedule.Kind kind, World.Sabotage sabotage) {
        return seeds.boxed().flatMap(seed -> {
            try {
                // Handing the turn from one virtual thread to the next needs no system call.
                CompletableFuture.runAsync(new Schedule(seed, kind, sabotage, token)::run, Thread::startVirtualThread)
                        .join();
                return Stream.empty();
            } catch (CompletionException e) {
                if (e.getCause() instanceof Invariant.Violation violation) {
                    return Stream.of(new Failure(seed, violation));
                }
                throw new AssertionError("seed " + seed + " of " + kind, e.getCause());
            }
        });
    }

    private static void assertNoneFails(LongStream seeds, Schedule.Kind kind) throws IOException {
        List<Failure> failures = new ArrayList<>();
        COVERAGE.count(() -> failures(seeds, kind, World.Sabotage.NONE).forEach(failures::add));
        assertThat(failures.stream().findFirst())
                .as(
                        "the first failure of %s, of those with the seeds %s. -Dseed=N runs one again",
                        kind, failures.stream().map(Failure::seed).toList())
                .isEmpty();
    }

    private static void assertFinds(Invariant broken, Schedule.Kind kind, World.Sabotage sabotage) {
        Optional<Failure> found = failures(LongStream.range(0, SEARCHED), kind, sabotage)
                .filter(failure -> failure.violation().invariant == broken)
                .findFirst();
        assertThat(found).as("a schedule that breaks %s", broken).isPresent();
    }

    static Stream<Schedule.Kind> kinds() {
        return Stream.of(Schedule.Kind.values()).filter(kind -> kind.name().matches(System.getProperty("kinds", ".*")));
    }

    @ParameterizedTest
    @MethodSource("kinds")
    void noScheduleBreaksAnInvariant(Schedule.Kind kind) throws IOException {
        Long seed = Long.getLong("seed");
        long first = seed != null ? seed : FIRST_SEED;
        int count = seed != null ? 1 : kind.share(SCHEDULES);
        System.out.printf("%s: %d schedules from seed %d%n", kind, count, first);

        assertNoneFails(LongStream.range(first, first + count), kind);

        if (seed == null && FIRST_SEED == 0 && SCHEDULES >= USUAL_SCHEDULES) {
            RUN_WITH_USUAL_SEEDS.add(kind);
        }
    }

    /**
     * A fill's old failure kept an import from being cut over; a master stalled on after its handover was called off; a
     * group that had lost its status waited for a damaged replica, beside a master that ran; a shard waited a minute
     * longer for a master whose node was silent; a sidecar that could not save its state forgot that it had paused
     * Redis; one that had lost its assignment left a client stranded; a shard restarts from its AOFs; a
     * volume beat a running copy that had more of the same history.
     */
    @ParameterizedTest
    @CsvSource({
        "IMPORT, 180",
        "IMPORT, 556",
        "STUCK_SCRIPT, 19",
        "ADMINISTRATION, 225",
        "SHARDS_ONE_NODE_LOST, 1000",
        "LONG_OUTAGES, 2",
        "CRASHES_AND_SAVES, 1798895400101",
        "LONG_OUTAGES, 500083",
        "SHARDS_EVERY_MEMBER_LOST, 500005"
    })
    void aRareScheduleBreaksNoInvariant(Schedule.Kind kind, long seed) throws IOException {
        assertNoneFails(LongStream.of(seed), kind);
    }

    @ParameterizedTest
    @CsvSource({
        "FENCE, ANYTHING_TO_THE_MASTER, ONE_WRITER",
        "LATE_FENCE, BUSY, ONE_WRITER",
        "UNDATED_VOLUME, CRASHES_AND_SAVES, NEWEST_VOLUME_WINS",
        "ENDLESS_WAIT, STUCK_SCRIPT, WRITES_RESUME",
        "ELECTION, ONE_MEMBER_LOST, A_CONFIRMED_WRITE_SURVIVES_ONE_LOSS",
        "ELECTION, PLANNED_CHANGES, PLANNED_CHANGES_LOSE_NOTHING",
        "CLAIMS_GO_WITH_PODS, ADMINISTRATION, THE_LAST_COPY_GOES_ONLY_ON_REQUEST",
        "WIDE_BUDGET, DRAINS, THE_LAST_COPY_GOES_ONLY_ON_REQUEST",
        "ENDLESS_START, DRAINS, A_STOPPING_MASTER_GETS_A_SUCCESSOR",
        "UNCONFIRMED_MOVE, SHARDS_TARGET_CRASHES, A_MOVED_KEY_SURVIVES_ONE_CRASH"
    })
    void itCatchesARuleThatIsBrokenOnPurpose(World.Sabotage sabotage, Schedule.Kind kind, Invariant broken) {
        assertFinds(broken, kind, sabotage);
    }
}
