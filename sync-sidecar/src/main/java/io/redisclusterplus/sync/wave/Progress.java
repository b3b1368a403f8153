package io.redisclusterplus.sync.wave;

import io.redisclusterplus.wire.MessageName;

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
public record Progress(
        long position,
        long oldest,
        int percent,
        boolean fetched,
        boolean leaving,
        long linkNanos,
        long loadNanos,
        int failedRelay) {
    static final Progress NONE = new Progress(0, 0, 0, /* fetched= */ false, /* leaving= */ false, 0, 0, 0);
}
