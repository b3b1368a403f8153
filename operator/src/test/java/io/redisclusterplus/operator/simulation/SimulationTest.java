package io.redisclusterplus.operator.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Drives the real decision code through seeded schedules. Run one again with {@code -Dseed=N}. */
class SimulationTest {
    private static final int SCHEDULES = Integer.getInteger("schedules", 10_000);

    private static Stream<String> failures(LongStream seeds, World.Sabotage sabotage) {
        return seeds.boxed().flatMap(seed -> {
            try {
                new Schedule(seed, sabotage).run();
                return Stream.empty();
            } catch (AssertionError | RuntimeException e) {
                return Stream.of("Seed " + seed + ": "
                        + (e instanceof AssertionError ? e.getMessage() : e + " at " + e.getStackTrace()[0]));
            }
        });
    }

    @Test
    void noScheduleBreaksAnInvariant() {
        Long seed = Long.getLong("seed");
        List<String> failures = failures(
                        seed != null
                                ? LongStream.of(seed)
                                : LongStream.range(0, SCHEDULES).parallel(),
                        World.Sabotage.NONE)
                .toList();

        failures.forEach(System.out::println);
        assertThat(failures.stream().findFirst())
                .as("the first of %d failures", failures.size())
                .isEmpty();
    }

    @Test
    void itCatchesASuccessorThatDoesNotWaitForTheFence() {
        assertThat(failures(LongStream.range(0, 300), World.Sabotage.FENCE))
                .anyMatch(failure -> failure.matches("(?s)Seed \\d+: One writer.*"));
    }

    @Test
    void itCatchesAnElectionThatIgnoresOffsets() {
        assertThat(failures(LongStream.range(0, 300), World.Sabotage.ELECTION))
                .anyMatch(failure -> failure.contains(": A confirmed write survives one loss"))
                .anyMatch(failure -> failure.contains(": Planned changes lose nothing"));
    }
}
