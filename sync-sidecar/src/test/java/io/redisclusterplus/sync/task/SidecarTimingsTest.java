package io.redisclusterplus.sync.task;

import static io.redisclusterplus.sync.task.SidecarTimings.FENCE_MARGIN;
import static io.redisclusterplus.sync.task.SidecarTimings.FULL_SYNC_DELAY;
import static io.redisclusterplus.sync.task.SidecarTimings.HOLD_AT_MOST;
import static io.redisclusterplus.sync.task.SidecarTimings.HOLD_PER_TURN;
import static io.redisclusterplus.sync.task.SidecarTimings.HOLD_TO_HIBERNATE;
import static io.redisclusterplus.sync.task.SidecarTimings.HOLD_WHEN_CUT_OFF;
import static io.redisclusterplus.sync.task.SidecarTimings.HOLD_WITHOUT_OPERATOR;
import static io.redisclusterplus.sync.task.SidecarTimings.IDLE_TURN;
import static io.redisclusterplus.sync.task.SidecarTimings.REDIS_TIMEOUT;
import static io.redisclusterplus.sync.task.SidecarTimings.SOURCE_SILENCE;
import static io.redisclusterplus.sync.task.SidecarTimings.SURELY_SAVED;
import static io.redisclusterplus.sync.task.SidecarTimings.TIME_TO_NOTICE_FORK;
import static io.redisclusterplus.sync.task.SidecarTimings.TIME_TO_RECONNECT;
import static io.redisclusterplus.sync.task.SidecarTimings.TURN;
import static io.redisclusterplus.sync.task.SidecarTimings.VOTE_EVERY;
import static io.redisclusterplus.sync.task.SidecarTimings.VOTE_IS_FRESH;
import static io.redisclusterplus.sync.task.SidecarTimings.VOTE_IS_LATE;
import static io.redisclusterplus.wire.SharedTimings.IDLE_VOTE_EVERY;
import static io.redisclusterplus.wire.SharedTimings.VOTE_LASTS;
import static io.redisclusterplus.wire.SharedTimings.WRITE_LEASE_RUN_OUT;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;

class SidecarTimingsTest {
    /** Redis looks at waiting replicas, and at its own link, once a second. */
    private static final Duration REPLICATION_CRON = Duration.ofSeconds(1);

    private static final Duration LEAST_LAG_LIMIT = Duration.ofSeconds(2);

    /** With appendfsync everysec. */
    private static final Duration REDIS_MAY_BE_BEHIND_ITS_DISK = Duration.ofSeconds(2);

    @Test
    void theWriteLeaseOutlastsOneLostVote() {
        assertThat(VOTE_EVERY).isLessThanOrEqualTo(IDLE_VOTE_EVERY);
        assertThat(IDLE_VOTE_EVERY.multipliedBy(2)).isLessThan(VOTE_LASTS);
    }

    @Test
    void aVoteThatLiftsAFenceIsStillInPlace() {
        assertThat(VOTE_IS_FRESH.plus(FENCE_MARGIN)).isLessThan(VOTE_LASTS);
    }

    @Test
    void aVoterThatWorksAlwaysHasAFreshVote() {
        assertThat(IDLE_VOTE_EVERY).isLessThan(VOTE_IS_FRESH);
    }

    @Test
    void aVoteIsReportedLateOnlyWhenItIsAndBeforeTheWriteLeaseRunsOut() {
        assertThat(VOTE_IS_LATE).isGreaterThan(VOTE_EVERY);
        assertThat(VOTE_IS_LATE.plus(IDLE_VOTE_EVERY).minus(VOTE_EVERY)).isLessThan(VOTE_LASTS);
    }

    @Test
    void aMasterThatHoldsWritesGivesItsVotersTimeBeforeItClosesClients() {
        assertThat(HOLD_WHEN_CUT_OFF).isGreaterThan(VOTE_LASTS.plus(FENCE_MARGIN));
        assertThat(HOLD_WITHOUT_OPERATOR).isStrictlyBetween(HOLD_WHEN_CUT_OFF, HOLD_AT_MOST);
    }

    @Test
    void anOrdinaryTurnCountsInFullTowardsAHold() {
        assertThat(TURN).isLessThan(HOLD_PER_TURN);
    }

    @Test
    void aHibernatingShardStaysPausedThroughASlowTurn() {
        assertThat(REDIS_TIMEOUT.plus(TURN)).isLessThan(HOLD_TO_HIBERNATE);
    }

    @Test
    void aResyncThatTurnsOutFullIsDroppedBeforeTheMasterForks() {
        assertThat(TIME_TO_RECONNECT.plus(REPLICATION_CRON)).isLessThan(FULL_SYNC_DELAY);
    }

    @Test
    void aRedisWhoseSourceFallsSilentAnswersBeforeTheSidecarGivesItUp() {
        assertThat(SOURCE_SILENCE).isStrictlyBetween(REPLICATION_CRON, REDIS_TIMEOUT);
    }

    @Test
    void anIdleMemberStillNoticesItsLagAndAFork() {
        assertThat(IDLE_TURN.multipliedBy(2)).isLessThanOrEqualTo(LEAST_LAG_LIMIT);
        assertThat(IDLE_TURN).isBetween(TURN, TIME_TO_NOTICE_FORK);
    }

    @Test
    void aVolumeClaimsNothingThatRedisHasNotSaved() {
        assertThat(SURELY_SAVED).isGreaterThan(REDIS_MAY_BE_BEHIND_ITS_DISK);
    }

    @Test
    void aVoteThatWasOnItsWayHasFencedEvenASleepyRedisWhenTheOperatorCountsOnIt() {
        Duration tickAtOneHertz = Duration.ofSeconds(1);

        assertThat(VOTE_IS_FRESH.plus(VOTE_LASTS).plus(FENCE_MARGIN).plus(tickAtOneHertz))
                .isLessThan(WRITE_LEASE_RUN_OUT);
    }
}
