package io.redisclusterplus.operator.decision;

import static io.redisclusterplus.operator.decision.TestMember.NOW;
import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.api.Intent;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.MemberReport.Vote;
import io.redisclusterplus.wire.Vitals;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Who is replaced, who is waited for and for how long, when members are stuck, slow or full. */
class FailoverDecisionTest {
    private static final Intent.Leader LEADER = new Intent.Leader("g-0", "g-0", "g-0", "g-0", 5, "base", 100, false);
    private static final List<Intent.Voter> VOTERS = List.of(new Intent.Voter("g-1", 5), new Intent.Voter("g-2", 5));

    private final TestMember master = new TestMember(0).asMaster();
    private final TestMember first = new TestMember(1);
    private final TestMember second = new TestMember(2);
    private final List<TestMember> members = new ArrayList<>(List.of(master, first, second));
    private boolean vacant;
    private Duration age = Duration.ZERO;
    private Instant since = NOW;
    private Duration skew = Duration.ZERO;
    private String calledOffAt;

    FailoverDecisionTest() {
        votesAre(Vote.State.RENEWING);
    }

    private void votesAre(Vote.State state) {
        first.vote = new Vote(Voters.user(VOTERS.getFirst()), state);
        second.vote = new Vote(Voters.user(VOTERS.getLast()), state);
    }

    private SingleMasterGroup group() {
        Intent intent = new Intent(
                6,
                since.toString(),
                LEADER,
                vacant,
                VOTERS,
                null,
                "g-0 is being deleted",
                null,
                null,
                null,
                null,
                calledOffAt);
        return new SingleMasterGroup(new GroupSnapshot(
                2,
                intent,
                members.stream().map(member -> member.state(vacant)).toList(),
                null,
                "g-0",
                true,
                new DataPlan(1, false, false, null),
                age));
    }

    private Optional<Intent> after(long seconds) {
        members.forEach(member -> member.secondsSinceStop = seconds);
        Instant now = NOW.plusSeconds(seconds).plusMillis(1);
        age = Duration.between(since, now);
        return IntentPlanner.next(group(), now.plus(skew));
    }

    private Optional<String> masterAfter(long seconds) {
        return after(seconds)
                .filter(next -> !next.vacant())
                .map(next -> next.master().name());
    }

    @Test
    void statusWaitsForTheFirstReportOfAServingPodUntilThatIsSilent() {
        PodState pod = master.state(false).pod();
        List<MemberState> states = List.of(
                new MemberState(pod, null, Duration.ZERO, TestMember.TUNING, null),
                new MemberState(pod, null, Duration.ofSeconds(1), TestMember.TUNING, null),
                master.state(false));
        GroupSnapshot whole = group().whole();

        assertThat(states)
                .map(state ->
                        new GroupSnapshot(0, whole.intent(), List.of(state), null, "g-0", true, whole.plan(), age))
                .map(GroupSnapshot::awaitsFirstReports)
                .containsExactly(true, false, false);
    }

    private List<String> toldToEndTheirScripts() {
        return Assignments.due(group(), NOW)
                .filter(Assignment::endScript)
                .map(Assignment::podUid)
                .toList();
    }

    @Test
    void aLongScriptIsEndedWhenAStoppingMasterHasNoOtherSuccessor() {
        first.inAScriptFor(45);
        master.flags.add(PodState.Flag.TERMINATING);
        assertThat(toldToEndTheirScripts()).isEmpty();

        second.inAScriptFor(44);
        assertThat(toldToEndTheirScripts()).containsExactly("g-1");

        master.flags.remove(PodState.Flag.TERMINATING);
        assertThat(toldToEndTheirScripts()).isEmpty();

        first.flags.add(PodState.Flag.TERMINATING);
        assertThat(toldToEndTheirScripts()).containsExactly("g-1");
    }

    @Test
    void aStuckReplicaHoldsUpNoHandover() {
        vacant = true;
        master.flags.add(PodState.Flag.TERMINATING);
        first.inAScriptFor(1);

        assertThat(masterAfter(0)).hasValue("g-2");
    }

    @ParameterizedTest
    @CsvSource({"119, 2", "120, 10", "121, 10"})
    void aStuckOrSilentReplicaIsWaitedForLongerIfItWasAhead(long offset, long seconds) {
        vacant = true;
        master.dead = true;
        first.offset = offset;
        for (Runnable trouble : List.<Runnable>of(
                () -> first.silence = Duration.ofSeconds(1), () -> first.inAScriptFor(1).silence = Duration.ZERO)) {
            trouble.run();

            assertThat(masterAfter(seconds - 1)).isEmpty();
            assertThat(masterAfter(seconds)).hasValue("g-2");
        }
    }

    @Test
    void aVoterWhoseRedisIsStuckStillVouches() {
        vacant = true;
        master.answers = false;
        first.inAScriptFor(60).offset = 1;
        assertThat(masterAfter(20)).isEmpty();

        first.vote = new Vote(first.vote.user(), Vote.State.LAPSED);

        assertThat(masterAfter(20)).hasValue("g-2");
    }

    @Test
    void aPodThatIsGoneIsNoProofWhileAVoterSaysThatItsWriteLeaseRuns() {
        vacant = true;
        members.remove(master);
        votesAre(Vote.State.LATE);
        assertThat(masterAfter(20)).isEmpty();

        votesAre(Vote.State.UNKNOWN);

        assertThat(masterAfter(20)).hasValue("g-1");
    }

    @Test
    void aHandoverToReplicasThatLagGoesBackAndSaysWhy() {
        vacant = true;
        master.flags.add(PodState.Flag.TERMINATING);
        master.offset = 200;
        assertThat(masterAfter(1)).isEmpty();

        assertThat(masterAfter(2)).hasValue("g-0");
        assertThat(after(2).orElseThrow().cause())
                .isEqualTo("a handover was called off: g-1 did not catch up in time."
                        + " It began because g-0 is being deleted");
    }

    @Test
    void aMasterThatStallsInsteadOfSteppingDownStaysOnThoughItsWriteLeaseHasRunOut() {
        vacant = true;
        master.inAScriptFor(3);
        votesAre(Vote.State.LAPSED);
        assertThat(after(2)).isEmpty();

        Intent next = after(3).orElseThrow();

        assertThat(next.master()).isEqualTo(LEADER);
        assertThat(next.vacant()).isFalse();
        assertThat(next.voters()).isEqualTo(VOTERS);
        assertThat(next.cause()).contains("too busy to step down");
        assertThat(next.reason()).isEqualTo(Intent.Reason.CalledOff);
        assertThat(next.calledOffAt()).isEqualTo(next.since());
    }

    @Test
    void aHandoverThatWasCalledOffIsRepeatedAfterAPauseWhateverEpochsCameBetween() {
        master.flags.add(PodState.Flag.TERMINATING);
        calledOffAt = NOW.toString();
        since = NOW.plusSeconds(8);

        assertThat(after(9)).isEmpty();
        assertThat(after(10).orElseThrow().vacant()).isTrue();
    }

    @Test
    void anHeirThatStallsBeforeItsPromotionIsReplacedSoonAndAMasterInAScriptOnlyLate() {
        master.inAScriptFor(44);
        assertThat(after(60)).isEmpty();
        master.inAScriptFor(45);
        assertThat(after(60).orElseThrow().cause()).isEqualTo("Redis on g-0 is stuck in a script");

        master.inAScriptFor(2).epoch = LEADER.term();

        assertThat(after(2).orElseThrow().cause()).isEqualTo("Redis on g-0 stalled before it could take over");
    }

    @Test
    void aMasterThatCannotSaveHandsOverOnlyToAReplicaThatCan() {
        members.forEach(member -> member.refusal = Vitals.Refusal.DISK);
        assertThat(after(60)).isEmpty();

        second.refusal = null;
        assertThat(after(60).orElseThrow().cause()).contains("cannot save");

        vacant = true;
        assertThat(masterAfter(0)).hasValue("g-2");
    }

    @Test
    void aSlowMastersVoterIsDroppedOnlyWhenWritesWaitForIt() {
        master.health = MemberReport.Health.SHAKY;
        first.vote = new Vote(first.vote.user(), Vote.State.LAPSED);
        assertThat(after(60)).isEmpty();

        master.refusal = Vitals.Refusal.LEASE;

        assertThat(after(60).orElseThrow().voters()).containsExactly(VOTERS.getLast());
    }

    @Test
    void roomIsMadeAtMaxClientsOnlyForAMemberThatNeedsIt() {
        master.atMaxClients = true;
        assertThat(group().needsRoom()).isFalse();

        second.whole = false;
        assertThat(Assignments.due(group(), NOW)).hasSize(3).allMatch(Assignment::makeRoom);

        master.atMaxClients = false;
        assertThat(group().needsRoom()).isFalse();
    }

    @ParameterizedTest
    @CsvSource({"PT1H", "-PT1H"})
    void aWriteLeaseIsWaitedOutInFullAndNoLongerWhateverTheWallClockSays(Duration offBy) {
        skew = offBy;
        vacant = true;
        members.remove(master);
        votesAre(Vote.State.UNKNOWN);

        assertThat(masterAfter(4)).isEmpty();
        assertThat(masterAfter(5)).hasValue("g-1");
    }

    @Test
    void aClockThatIsBehindDoesNotKeepAStoppingMasterFromHandingOver() {
        master.flags.add(PodState.Flag.TERMINATING);
        calledOffAt = NOW.plusSeconds(3600).toString();

        assertThat(after(0).orElseThrow().reason()).isEqualTo(Intent.Reason.Switchover);
    }

    private String awaited() {
        return group().election(NOW) instanceof ElectionOutcome.Waiting(var what, var pods)
                ? what + " " + pods.stream().map(MemberState::name).toList()
                : "nothing";
    }

    @Test
    void anElectionSaysWhatItWaitsForAtEachStep() {
        vacant = true;
        master.offset = 200;
        master.flags.add(PodState.Flag.TERMINATING);
        assertThat(awaited()).isEqualTo("HEIR []");

        master.answers = false;
        assertThat(awaited()).isEqualTo("FENCE [g-0]");

        votesAre(Vote.State.LAPSED);
        first.silence = Duration.ofSeconds(1);
        assertThat(awaited()).isEqualTo("NEWER_COPY [g-1]");

        second.whole = false;
        assertThat(awaited()).isEqualTo("ANY_COPY [g-0, g-1]");

        first.silence = Duration.ZERO;
        assertThat(awaited()).isEqualTo("nothing");
    }
}
