package io.redisclusterplus.operator.failover;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class FailoverPriorityTest {
    private Instant now = Instant.EPOCH;
    private final FailoverPriority priority = new FailoverPriority(() -> now);

    private void begin(int count) {
        IntStream.range(0, count).forEach(i -> priority.begin(now.getEpochSecond() + "-" + i));
    }

    @Test
    void onlyManyFailoversHoldStatusBackAndOnlyUntilTheyEnd() {
        begin(4);
        assertThat(priority.holdsOthersBack()).isFalse();
        begin(5);
        assertThat(priority.holdsOthersBack()).isTrue();
        priority.end("0-0");
        assertThat(priority.holdsOthersBack()).isFalse();
    }

    @Test
    void failoversThatKeepComingDoNotHoldItBackForEver() {
        for (int second = 0; second < 30; second++, now = now.plusSeconds(1)) {
            begin(5);
            assertThat(priority.holdsOthersBack()).isEqualTo(second < 10);
        }
    }
}
