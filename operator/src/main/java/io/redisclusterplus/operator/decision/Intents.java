package io.redisclusterplus.operator.decision;

import io.redisclusterplus.api.Intent;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;

/** The beginnings of the next intent. */
@RecordBuilder.Include(Intent.class)
final class Intents {
    private Intents() {}

    /** One that keeps nothing of any earlier intent. */
    static IntentBuilder afresh(long epoch, Instant now) {
        return IntentBuilder.builder()
                .epoch(epoch)
                .since(now.toString())
                .vacant(false)
                .voters(List.of())
                .reason(Intent.Reason.None)
                .cause("")
                .builder();
    }

    /** The same as {@code before} in the next epoch, and not vacant. */
    static IntentBuilder after(Intent before, Instant now) {
        return IntentBuilder.builder(before)
                .epoch(before.epoch() + 1)
                .since(now.toString())
                .vacant(false);
    }

    static IntentBuilder withDataLost(IntentBuilder next, Instant now) {
        return next.dataLostAt(now.truncatedTo(ChronoUnit.SECONDS).toString());
    }
}
