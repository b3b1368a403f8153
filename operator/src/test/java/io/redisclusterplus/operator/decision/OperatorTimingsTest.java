package io.redisclusterplus.operator.decision;

import static io.redisclusterplus.operator.decision.OperatorTimings.ANSWER_EVERY;
import static io.redisclusterplus.operator.decision.OperatorTimings.JUST_HEARD;
import static io.redisclusterplus.operator.decision.OperatorTimings.SHARD_ELECTION_STUCK;
import static io.redisclusterplus.operator.decision.OperatorTimings.TIME_TO_CATCH_UP;
import static io.redisclusterplus.operator.decision.OperatorTimings.TIME_TO_STEP_DOWN;
import static io.redisclusterplus.operator.decision.OperatorTimings.TIME_TO_STEP_DOWN_SLOWLY;
import static io.redisclusterplus.operator.decision.OperatorTimings.TIME_TO_VOTE;
import static io.redisclusterplus.operator.decision.OperatorTimings.UNREACHABLE_AFTER;
import static io.redisclusterplus.operator.decision.OperatorTimings.WAIT_FOR_CURRENT_COPY;
import static io.redisclusterplus.operator.decision.OperatorTimings.WAIT_FOR_VOLUME;
import static io.redisclusterplus.operator.decision.OperatorTimings.WAIT_IF_AHEAD;
import static io.redisclusterplus.operator.decision.OperatorTimings.WAIT_IF_BEHIND;
import static io.redisclusterplus.wire.SharedTimings.IDLE_HEARTBEAT;
import static io.redisclusterplus.wire.SharedTimings.IDLE_VOTE_EVERY;
import static io.redisclusterplus.wire.SharedTimings.OPERATOR_GONE;
import static io.redisclusterplus.wire.SharedTimings.VOTE_LASTS;
import static io.redisclusterplus.wire.SharedTimings.WRITE_LEASE_RUN_OUT;
import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.wire.PodContract;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class OperatorTimingsTest {
    @Test
    void anIdleMemberMayMissAHeartbeatAndStillBeReachable() {
        assertThat(IDLE_HEARTBEAT.multipliedBy(2)).isLessThan(UNREACHABLE_AFTER);
    }

    @Test
    void aSidecarMayMissAnAnswerAndStillCountOnItsOperator() {
        assertThat(ANSWER_EVERY.plus(IDLE_HEARTBEAT).multipliedBy(2)).isLessThan(OPERATOR_GONE);
    }

    @Test
    void aMasterThatWorksCountsAsJustHeardButOneThatFellSilentWithItsVotersDoesNot() {
        assertThat(JUST_HEARD).isStrictlyBetween(IDLE_HEARTBEAT, UNREACHABLE_AFTER.minus(IDLE_HEARTBEAT));
    }

    @Test
    void aSilentVoterIsDroppedBeforeItsLastVoteRunsOut() {
        assertThat(IDLE_VOTE_EVERY.plus(UNREACHABLE_AFTER).plus(IDLE_HEARTBEAT)).isLessThan(VOTE_LASTS);
    }

    @Test
    void aNewVoterHasTimeToVoteAndToSaySo() {
        assertThat(TIME_TO_VOTE).isGreaterThan(IDLE_VOTE_EVERY.plus(UNREACHABLE_AFTER));
    }

    @Test
    void withNoVoterLeftASuccessorWaitsForLongerThanAnyUsualVoteLasts() {
        assertThat(WRITE_LEASE_RUN_OUT).isGreaterThan(VOTE_LASTS.plus(UNREACHABLE_AFTER));
    }

    @Test
    void aHandoverIsCalledOffOnlyAfterAStallHasBeenNoticedAndBeforeAScriptCountsAsAFailure() {
        assertThat(TIME_TO_STEP_DOWN).isStrictlyBetween(MasterFailures.BRIEF_STALL, TIME_TO_STEP_DOWN_SLOWLY);
        assertThat(TIME_TO_STEP_DOWN_SLOWLY).isLessThan(PodContract.LONGEST_SCRIPT);
    }

    @Test
    void aStoppingMasterHasTimeForAHandoverThatIsCalledOffAndAnotherWithANewPod() {
        Duration attempt = TIME_TO_STEP_DOWN_SLOWLY.plus(TIME_TO_CATCH_UP).plus(WAIT_IF_AHEAD);

        assertThat(attempt.multipliedBy(2).plus(PodState.SLOW)).isLessThan(PodContract.TIME_TO_HAND_OVER);
    }

    @Test
    void anElectionWaitsTheLongerTheMoreMayBeLost() {
        assertThat(List.of(UNREACHABLE_AFTER, WAIT_IF_BEHIND, WAIT_IF_AHEAD, WAIT_FOR_CURRENT_COPY, WAIT_FOR_VOLUME))
                .isSorted()
                .doesNotHaveDuplicates();
    }

    /** Redis Cluster fails a master after one node timeout, and its election may take two more. */
    @Test
    void redisClusterHasItsOwnElectionBeforeAShardGetsAMasterByForce() {
        assertThat(SHARD_ELECTION_STUCK).isGreaterThan(PodContract.CLUSTER_NODE_TIMEOUT.multipliedBy(3));
    }
}
