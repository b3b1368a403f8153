package io.redisclusterplus.operator.reconciler;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.wire.KeyspaceSample;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class LimitDecreasesTest {
    private final LimitDecreases decreases = new LimitDecreases();

    /** The answer in each of the passes that see those samples. */
    private List<Boolean> passes(String workload, long limit, long... sequences) {
        return LongStream.of(sequences)
                .mapToObj(sequence -> new KeyspaceSample(sequence, "", true, 1, 0, 0, true, false, List.of(), null))
                .map(sample -> decreases.measuredSince(workload, limit, sample))
                .toList();
    }

    @Test
    void theSecondNewSampleCountsEvenFromASidecarThatHasRestarted() {
        assertThat(passes("g", 64, 7, 7, 8, 8, 1, 1, 2)).containsExactly(false, false, false, false, true, true, true);
    }

    @Test
    void anotherShardOrLimitOrALaterDecreaseWaitsAnew() {
        passes("g-0", 64, 1, 2, 3);

        assertThat(passes("g-1", 64, 4, 5, 6)).containsExactly(false, false, true);
        assertThat(passes("g-0", 32, 4, 5, 6)).containsExactly(false, false, true);
        decreases.forget("g-0");
        assertThat(passes("g-0", 32, 7, 8, 9)).containsExactly(false, false, true);
    }
}
