package io.redisclusterplus.operator.decision;

import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.api.Intent;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.SharedTimings;
import org.jspecify.annotations.Nullable;

/**
 * Changes the failover timeout of a master's write lease.
 *
 * <p>A voter knows how long its own votes last. The operator needs to know only when no voter is left, and it must wait
 * out every write lease that may run. So a timeout is saved before any voter is told, and when it is lowered the longer
 * one is remembered until every voter has given it up.
 */
final class LeaseTimeouts {

    private static final Intent.Timeouts DEFAULT = new Intent.Timeouts(1, 1);

    private LeaseTimeouts() {}

    private static Intent.Timeouts saved(SingleMasterGroup group) {
        return requireNonNullElse(group.intent().timeouts(), DEFAULT);
    }

    /** The timeout that voters may be told. */
    static FailoverTimeout inForce(SingleMasterGroup group) {
        return new FailoverTimeout(saved(group).seconds());
    }

    /** Whether every write lease that was given before this epoch has run out. */
    static boolean earlierLeasesHaveRunOut(SingleMasterGroup group) {
        return group.whole()
                .epochOlderThan(
                        new FailoverTimeout(saved(group).longestSeconds()).scale(SharedTimings.WRITE_LEASE_RUN_OUT));
    }

    /** The timeouts for a new master, which has no write lease yet. */
    static Intent.@Nullable Timeouts first(SingleMasterGroup group) {
        int wanted = group.timeout().seconds();
        return unlessDefault(new Intent.Timeouts(wanted, wanted));
    }

    /** What the next epoch should have. A follower's copy of the spec may be behind, so only the leader changes it. */
    static Intent.@Nullable Timeouts next(SingleMasterGroup group) {
        Intent.Timeouts saved = saved(group);
        int wanted = group.leading() ? group.timeout().seconds() : saved.seconds();
        boolean takenUp = group.leading()
                && earlierLeasesHaveRunOut(group)
                && group.intent().voters().stream().allMatch(voter -> Voters.renewsInThisEpoch(group, voter));
        return unlessDefault(
                new Intent.Timeouts(wanted, Math.max(wanted, takenUp ? saved.seconds() : saved.longestSeconds())));
    }

    private static Intent.@Nullable Timeouts unlessDefault(Intent.Timeouts timeouts) {
        return timeouts.equals(DEFAULT) ? null : timeouts;
    }
}
