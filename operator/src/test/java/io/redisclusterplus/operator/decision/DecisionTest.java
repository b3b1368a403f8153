package io.redisclusterplus.operator.decision;

import static io.redisclusterplus.operator.decision.TestMember.NOW;
import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.api.Intent;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.MemberReport;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** Rules that the simulation does not pin down, because breaking them breaks no invariant there. */
class DecisionTest {

    private static final Intent.Leader LEADER = new Intent.Leader("g-0", "g-0", "g-0", "g-0", 5, "base", 100, false);

    private final List<TestMember> members =
            List.of(new TestMember(0).asMaster(), new TestMember(1), new TestMember(2), new TestMember(3));
    private boolean vacant;
    private Duration age = Duration.ZERO;
    private DataPlan plan = new DataPlan(1, false, false, null);

    private SingleMasterGroup group() {
        Intent intent =
                new Intent(6, NOW.toString(), LEADER, vacant, List.of(), null, "", null, null, null, null, null);
        return new SingleMasterGroup(new GroupSnapshot(
                3,
                intent,
                members.stream().map(member -> member.state(vacant)).toList(),
                null,
                "g-0",
                true,
                plan,
                age));
    }

    private Assignment assignmentOf(int ordinal) {
        return Assignments.due(group(), NOW)
                .filter(it -> it.podUid().equals("g-" + ordinal))
                .findFirst()
                .orElseThrow();
    }

    private Optional<String> successorOfDeadMaster() {
        vacant = true;
        members.getFirst().dead = true;
        return group().election(NOW).winner().map(MemberState::name);
    }

    @Test
    void aFormerMastersOwnWritesLoseToTheCurrentHistoryWhateverTheirOffset() {
        members.get(1).term = 3;
        members.get(1).replicationId = "base";
        members.get(1).offset = 150;
        members.get(2).offset = 110;
        members.get(3).offset = 105;

        assertThat(successorOfDeadMaster()).hasValue("g-2");
    }

    @Test
    void aReplicaStillUnderTheEarlierIdWinsIfItHasMoreOfTheSameHistory() {
        members.forEach(member -> member.offset = 80);
        members.get(3).term = 3;
        members.get(3).replicationId = "base";
        members.get(3).offset = 90;

        assertThat(successorOfDeadMaster()).hasValue("g-3");
    }

    @Test
    void dataBeatsEmptiness() {
        members.forEach(member -> member.whole = false);
        members.get(3).answers = false;
        assertThat(successorOfDeadMaster()).as("g-3 may have the data").isEmpty();

        members.get(3).answers = true;
        assertThat(successorOfDeadMaster()).hasValue("g-1");
    }

    @Test
    void aCrashDuringAnUpgradePrefersTheOlderRedisWhichBothCanFollow() {
        members.get(2).template = "old";

        assertThat(successorOfDeadMaster()).hasValue("g-2");
    }

    @Test
    void aJoinerFillsFromAReplicaUnlessATableIsOpenAlready() {
        members.get(3).whole = false;
        assertThat(assignmentOf(3).source().host()).isEqualTo("g-1");

        members.get(0).tableOpen = true;
        assertThat(assignmentOf(3).source().host()).isEqualTo("g-0");
    }

    @Test
    void anOutdatedJoinerIsNotFilledFromANewerReplica() {
        members.get(0).template = "old";
        members.get(3).template = "old";
        members.get(3).whole = false;

        assertThat(assignmentOf(3).source().host()).isEqualTo("g-0");
    }

    @Test
    void joinersOfATableThatSlidesWaitForAStartingPodButNotForEver() {
        members.get(2).whole = false;
        members.get(3).answers = false;
        members.get(3).age = Duration.ofSeconds(5);
        assertThat(assignmentOf(2).source()).isNull();

        members.get(3).age = Duration.ofSeconds(31);
        assertThat(assignmentOf(2).source()).isNotNull();

        members.get(3).age = Duration.ofHours(-1);
        assertThat(assignmentOf(2).source()).as("by a clock that is behind").isNotNull();
    }

    @Test
    void aJoinerIsNotAloneWhileAnotherPodIsOnItsWay() {
        members.get(2).whole = false;
        members.get(3).answers = false;
        members.get(3).age = Duration.ofSeconds(5);
        assertThat(assignmentOf(2).wave()).isEqualTo(2);

        members.get(3).age = Duration.ofSeconds(31);
        assertThat(assignmentOf(2).wave()).isEqualTo(1);
    }

    @Test
    void writesAreNoNewsButASilenceIs() {
        GroupSnapshot before = group().whole().withoutFigures();

        members.forEach(member -> member.offset += 1000);
        members.get(1).lagBytes = 500;
        assertThat(group().whole().withoutFigures()).isEqualTo(before);

        members.get(1).answers = false;
        assertThat(group().whole().withoutFigures()).isNotEqualTo(before);
    }

    @Test
    void theNextReplicaIsReplacedOnlyWhenTheLastIsInSync() {
        members.subList(0, 3).forEach(member -> member.template = "old");
        members.get(3).whole = false;
        assertThat(Rollout.toReplace(group())).isEmpty();

        members.get(3).whole = true;
        assertThat(Rollout.toReplace(group())).extracting(PodState::name).containsExactly("g-2");
    }

    private boolean aDrainMayEvictAReadyPod(int uncreatable) {
        long ready = group().members().stream()
                .filter(member -> member.pod().ready())
                .count();
        return ready > Budget.of(group(), uncreatable, NOW).minAvailable();
    }

    @Test
    void aMemberThatStaysBrokenDoesNotBlockADrainForEver() {
        members.get(3).answers = false;
        members.get(3).age = Duration.ofSeconds(30);
        assertThat(aDrainMayEvictAReadyPod(0)).isFalse();

        members.get(3).age = Duration.ofMinutes(3);
        assertThat(aDrainMayEvictAReadyPod(0)).isTrue();
    }

    @Test
    void noDrainEvictsTheLastCopyHoweverLongTheOthersAreBroken() {
        members.subList(1, 4).forEach(member -> member.answers = false);

        assertThat(aDrainMayEvictAReadyPod(0)).isFalse();
        assertThat(aDrainMayEvictAReadyPod(3)).isFalse();
    }

    private Optional<String> successorAfterPowerCut(Instant at) {
        vacant = true;
        plan = new DataPlan(1, true, false, null);
        members.stream()
                .filter(member -> member.origin == MemberReport.Origin.MEMORY)
                .forEach(member -> member.origin = MemberReport.Origin.VOLUME);
        age = Duration.between(NOW, at);
        return group().election(at).winner().map(MemberState::name);
    }

    @Test
    void afterAPowerCutTheNewestVolumeWinsAndALatePodIsWaitedForButNotForEver() {
        members.get(2).offset = 130;
        members.get(3).offset = 140;
        assertThat(successorAfterPowerCut(NOW)).hasValue("g-3");
        members.get(3).answers = false;
        assertThat(successorAfterPowerCut(NOW.plusSeconds(3600)))
                .as("the others have only just come up")
                .isEmpty();
        members.get(1).minutesUp = 5;
        assertThat(successorAfterPowerCut(NOW.plusSeconds(3600))).hasValue("g-2");
    }

    @Test
    void aMastersFileWithNoIdBeatsTheCopiesFromBeforeItsTermButNoneThatWasTakenFromIt() {
        members.forEach(member -> {
            member.term = 3;
            member.replicationId = "base";
            member.offset = 100;
        });
        members.get(2).term = 5;
        members.get(2).replicationId = "";
        assertThat(successorAfterPowerCut(NOW)).hasValue("g-2");

        members.get(3).term = 5;
        members.get(3).replicationId = "current";

        assertThat(successorAfterPowerCut(NOW)).hasValue("g-3");
    }

    @Test
    void aGroupWithVolumesNeverStartsEmptyWhileOneIsUnread() {
        members.forEach(member -> {
            member.whole = false;
            member.minutesUp = 600;
        });
        members.get(3).dead = true;
        assertThat(successorAfterPowerCut(NOW.plusSeconds(36_000))).isEmpty();
    }

    @Test
    void theMastersAofBeatsOtherVolumesOfItsTermButNotACopyInMemory() {
        members.get(0).origin = MemberReport.Origin.MASTERS_VOLUME;
        members.get(0).offset = 110;
        assertThat(successorAfterPowerCut(NOW)).hasValue("g-0");
        members.get(2).origin = MemberReport.Origin.MEMORY;
        assertThat(group().election(NOW).winner().map(MemberState::name)).hasValue("g-2");
    }

    @Test
    void theLastMastersVolumeIsNotScaledAwayWhileItsPodIsGone() {
        Intent.Leader last = new Intent.Leader("g-2", "gone", "", "", 5, "base", 100, false);
        Intent intent = new Intent(6, NOW.toString(), last, true, List.of(), null, "", null, null, null, null, null);
        assertThat(Rollout.pods(new SingleMasterGroup(new GroupSnapshot(
                        0, intent, List.of(), null, "", true, new DataPlan(1, true, false, null), age))))
                .isEqualTo(3);
    }
}
