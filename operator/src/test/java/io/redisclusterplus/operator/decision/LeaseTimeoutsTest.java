package io.redisclusterplus.operator.decision;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.api.Intent;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.MemberReport;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

class LeaseTimeoutsTest {
    private static final Instant BEGIN = Instant.parse("2026-01-01T01:00:00Z");
    private static final Intent.Voter VOTER = new Intent.Voter("g-1", 5);
    private static final long EPOCH = 6;

    private int wanted;
    private long votersEpoch = EPOCH;
    private boolean vacant;
    private Duration age = Duration.ZERO;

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
                null,
                "",
                null,
                null,
                null,
                saved,
                null);
        return new SingleMasterGroup(new GroupSnapshot(
                1, intent, List.of(voter.state(vacant)), null, "g-0", true, new DataPlan(1, false, false, null), age));
    }

    private SingleMasterGroup after(long seconds, Intent.Timeouts saved) {
        age = Duration.ofSeconds(seconds);
        return group(saved);
    }

    @Test
    void aTimeoutIsSavedBeforeAnyVoterIsTold() {
        wanted = 10;
        SingleMasterGroup group = group(null);

        assertThat(Assignments.of(group, group.members().getFirst(), false, new FillSources(group, BEGIN))
                        .tuning()
                        .timeoutSeconds())
                .isNull();
        assertThat(LeaseTimeouts.next(group)).isEqualTo(new Intent.Timeouts(10, 10));
    }

    @Test
    void aLongerTimeoutIsRememberedUntilItsWriteLeasesHaveRunOutAndEveryVoterHasHeard() {
        wanted = 1;
        Intent.Timeouts lowered = LeaseTimeouts.next(after(999, new Intent.Timeouts(10, 10)));

        assertThat(lowered).isEqualTo(new Intent.Timeouts(1, 10));
        assertThat(LeaseTimeouts.next(after(49, lowered))).isEqualTo(lowered);
        assertThat(LeaseTimeouts.next(after(51, lowered))).isNull();
        votersEpoch = EPOCH - 1;
        assertThat(LeaseTimeouts.next(after(51, lowered))).isEqualTo(lowered);
    }

    @Test
    void withNoVoterLeftASuccessorWaitsOutTheLongestWriteLease() {
        wanted = 1;
        vacant = true;
        Intent.Timeouts saved = new Intent.Timeouts(1, 10);

        assertThat(after(49, saved).election(BEGIN).winner()).isEmpty();
        assertThat(after(51, saved).election(BEGIN).winner()).isPresent();
    }
}
