package io.redisclusterplus.sync.fill.source;

import io.redisclusterplus.sync.fill.wave.DirectPolicy;
import io.redisclusterplus.sync.fill.wave.Join;
import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.wire.Link;
import java.io.IOException;
import java.time.Duration;

/**
 * Probes one joiner's link at a time. Joiners that come together would share the source's link, so one speaks for all.
 */
final class LinkSpeeds {
    private static final Duration LASTS = Duration.ofSeconds(3);

    private final Publisher.Probe probe;
    private Deadline outdated = Deadline.in(Duration.ZERO);
    private boolean fast;

    LinkSpeeds(Publisher.Probe probe) {
        this.probe = probe;
    }

    synchronized boolean isFast(Link link, Join join) throws IOException {
        if (join.direct() == DirectPolicy.IF_FASTER || outdated.passed()) {
            fast = probe.isFast(link);
            outdated = Deadline.in(LASTS);
        }
        return fast;
    }
}
