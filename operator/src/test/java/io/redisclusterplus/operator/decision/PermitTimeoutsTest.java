package io.redisclusterplus.operator.decision;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.api.Intent;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.MemberReport;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

class PermitTimeoutsTest {
    private static final Instant BEGIN = Instant.parse("2026-01-01T01:00:00Z");
    private static final Intent.Voter VOTER = new Intent.Voter("g-1", 5);
    private static final long EPOCH = 6;

    private int wanted;
    private long votersEpoch = EPOCH;
    private boolean vacant;

    /** The master's pod is gone, unless nothing is vacant. */
    private SingleMasterGroup group(Intent.Timeouts saved) {
        TestMember voter = new TestMember(1);
        voter.tuning = TestMember.TUNING.with(new FailoverTimeout(wanted));
        voter.epoch = votersEpoch;
        voter.vote = new MemberReport.Vote(Voters.user(VOTER), MemberReport.Vote.State.RENEWING);
        Intent.Leader leader = new Intent.Leader("g-0", "g-0", "g-0", "g-0", 5, "base", 0, false);
        Intent intent = new Intent(
                EPOCH,
                BEGIN.toString(),
                leader,
                vacant,
                vacant ? List.of() : List.of(VOTER),
                "",
                null,
                null,
                null,
                saved,
                null);
        return new SingleMasterGroup(new GroupSnapshot(
                1, intent, List.of(voter.state(vacant)), null, "g-0", true, new DataPlan(1, false, false, null)));
    }

    @Test
    void aTimeoutIsSavedBeforeAnyVoterIsTold() {
        wanted = 10;
        SingleMasterGroup group = group(null);

        assertThat(Assignments.of(group, group.members().getFirst(), false, new FillSources(group, BEGIN))
                        .tuning()
                        .timeoutSeconds())
                .isNull();
        assertThat(PermitTimeouts.next(group, BEGIN)).isEqualTo(new Intent.Timeouts(10, 10));
    }

    @Test
    void aLongerTimeoutIsRememberedUntilItsPermitsHaveRunOutAndEveryVoterHasHeard() {
        wanted = 1;
        Intent.Timeouts lowered = PermitTimeouts.next(group(new Intent.Timeouts(10, 10)), BEGIN.plusSeconds(999));

        assertThat(lowered).isEqualTo(new Intent.Timeouts(1, 10));
        assertThat(PermitTimeouts.next(group(lowered), BEGIN.plusSeconds(49))).isEqualTo(lowered);
        assertThat(PermitTimeouts.next(group(lowered), BEGIN.plusSeconds(51))).isNull();
        votersEpoch = EPOCH - 1;
        assertThat(PermitTimeouts.next(group(lowered), BEGIN.plusSeconds(51))).isEqualTo(lowered);
    }

    @Test
    void withNoVoterLeftASuccessorWaitsOutTheLongestPermit() {
        wanted = 1;
        vacant = true;
        SingleMasterGroup group = group(new Intent.Timeouts(1, 10));

        assertThat(Election.successor(group, BEGIN.plusSeconds(49))).isEmpty();
        assertThat(Election.successor(group, BEGIN.plusSeconds(51))).isPresent();
    }
}
