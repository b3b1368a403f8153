package io.redisclusterplus.operator.decision;

import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.api.Intent;
import io.redisclusterplus.wire.FailoverTimeout;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Changes the failover timeout of a master's permit.
 *
 * <p>A voter knows how long its own votes last. The operator needs to know only when no voter is left, and it must wait
 * out every permit that may run. So a timeout is saved before any voter is told, and when it is lowered the longer one
 * is remembered until every voter has given it up.
 */
final class PermitTimeouts {
    /** Longer than a permit lasts, unless its master was slow. */
    static final Duration TIME_FOR_PERMITS = Duration.ofSeconds(5);

    private static final Intent.Timeouts DEFAULT = new Intent.Timeouts(1, 1);

    private PermitTimeouts() {}

    private static Intent.Timeouts saved(SingleMasterGroup group) {
        return requireNonNullElse(group.intent().timeouts(), DEFAULT);
    }

    /** The timeout that voters may be told. */
    static FailoverTimeout inForce(SingleMasterGroup group) {
        return new FailoverTimeout(saved(group).seconds());
    }

    /** Whether every permit that was given before this epoch has run out. */
    static boolean earlierPermitsHaveRunOut(SingleMasterGroup group, Instant now) {
        return group.epochOlderThan(new FailoverTimeout(saved(group).longestSeconds()).scale(TIME_FOR_PERMITS), now);
    }

    /** For a new master, which has no permit yet. */
    static Intent.@Nullable Timeouts first(SingleMasterGroup group) {
        int wanted = group.timeout().seconds();
        return unlessDefault(new Intent.Timeouts(wanted, wanted));
    }

    /** What the next epoch should have. A follower's copy of the spec may be behind, so only the leader changes it. */
    static Intent.@Nullable Timeouts next(SingleMasterGroup group, Instant now) {
        Intent.Timeouts saved = saved(group);
        int wanted = group.leading() ? group.timeout().seconds() : saved.seconds();
        boolean takenUp = group.leading()
                && earlierPermitsHaveRunOut(group, now)
                && group.intent().voters().stream().allMatch(voter -> Voters.renewsInThisEpoch(group, voter));
        return unlessDefault(
                new Intent.Timeouts(wanted, Math.max(wanted, takenUp ? saved.seconds() : saved.longestSeconds())));
    }

    private static Intent.@Nullable Timeouts unlessDefault(Intent.Timeouts timeouts) {
        return timeouts.equals(DEFAULT) ? null : timeouts;
    }
}
