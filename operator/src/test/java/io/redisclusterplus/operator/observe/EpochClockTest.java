package io.redisclusterplus.operator.observe;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.api.Intent;
import io.redisclusterplus.operator.decision.GroupSnapshot;
import io.redisclusterplus.operator.decision.IntentBuilder;
import org.junit.jupiter.api.Test;

class EpochClockTest {
    @Test
    void anEpochIsAsOldAsThisPodHasKnownItWhateverTimeWasSavedWithIt() {
        EpochClock clock = new EpochClock();
        Intent ofLongAgo = GroupSnapshot.INITIAL_INTENT;
        Intent next = IntentBuilder.builder(ofLongAgo).epoch(1).build();

        assertThat(clock.age(ofLongAgo, 100)).isZero();
        assertThat(clock.age(ofLongAgo, 130)).hasNanos(30);
        assertThat(clock.age(next, 150)).isZero();
        assertThat(clock.age(next, 155)).hasNanos(5);
    }
}
