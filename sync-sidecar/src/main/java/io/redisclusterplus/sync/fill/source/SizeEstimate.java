package io.redisclusterplus.sync.fill.source;

import io.redisclusterplus.redis.Info;

/** How large a snapshot will be. Redis does not say, so this goes by its memory, then by the keys it has written. */
final class SizeEstimate {
    private long expected;
    private long written;
    private long keysSeen;
    private boolean exact;

    SizeEstimate(Info before) {
        expected = before.dataBytes();
    }

    synchronized void wrote(long bytes, boolean all) {
        written = bytes;
        exact = all;
    }

    /** The fork reports about once a second, so only a count that has just changed matches the bytes written. */
    synchronized void refine(Info persistence) {
        long keys = persistence.number("current_save_keys_processed");
        if (keys > keysSeen) {
            keysSeen = keys;
            expected = (long) ((double) written * persistence.number("current_save_keys_total") / keys);
        }
    }

    synchronized long bytes() {
        return exact ? written : Math.max(expected, written + written / 20);
    }

    synchronized long written() {
        return written;
    }
}
