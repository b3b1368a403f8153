package io.redisclusterplus.operator.observe;

import io.redisclusterplus.api.Intent;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Measures for how long this operator pod has known an intent. The intent was saved before that, so its epoch is at
 * least this old, whatever any wall clock says. A pod that restarts begins to count again.
 */
public final class EpochClock {
    private @Nullable Intent known;
    private long knownSince;

    /** {@code nanos} is the monotonic time. */
    public Duration age(Intent intent, long nanos) {
        if (!intent.equals(known)) {
            known = intent;
            knownSince = nanos;
        }
        return Duration.ofNanos(nanos - knownSince);
    }
}
