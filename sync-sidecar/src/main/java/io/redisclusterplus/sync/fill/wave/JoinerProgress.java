package io.redisclusterplus.sync.fill.wave;

import io.redisclusterplus.wire.MessageName;
import io.soabase.recordbuilder.core.RecordBuilder;

/**
 * A joiner's report, sent ten times a second. The answer is its {@link Directions}.
 *
 * @param position how much of the table it has, checked
 * @param oldest the first position still in its window
 * @param fetched it has the whole table
 * @param leaving it takes no new readers
 * @param linkNanos total time spent waiting for data that its upstream already had
 * @param loadNanos total time spent waiting for its own Redis
 * @param failedRelay the id of the relay whose table it just failed to read, or 0
 */
@MessageName("Progress")
@RecordBuilder
public record JoinerProgress(
        long position,
        long oldest,
        int percent,
        boolean fetched,
        boolean leaving,
        long linkNanos,
        long loadNanos,
        int failedRelay) {
    static final JoinerProgress NONE = JoinerProgressBuilder.builder()
            .position(0)
            .oldest(0)
            .percent(0)
            .fetched(false)
            .leaving(false)
            .linkNanos(0)
            .loadNanos(0)
            .failedRelay(0)
            .build();
}
