package io.redisclusterplus.operator.decision;

import static io.redisclusterplus.operator.decision.TestMember.NOW;
import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.api.Intent;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.KeyspaceSample;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.Vitals;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Hibernation, volumes that outlive their pods, and changes of memory. */
class AdministrationDecisionTest {
    private static final Intent.Leader LEADER = new Intent.Leader("g-0", "g-0", "g-0", "g-0", 5, "base", 100, false);
    private static final long MIB = 1 << 20;

    private final TestMember master = new TestMember(0).asMaster();
    private final TestMember first = new TestMember(1);
    private final TestMember second = new TestMember(2);
    private final List<TestMember> members = new ArrayList<>(List.of(master, first, second));
    private Intent intent =
            new Intent(6, NOW.toString(), LEADER, false, List.of(), null, "", null, null, null, null, null);
    private int replicas = 2;
    private int claims = 3;
    private boolean inherited;
    private boolean hibernate;
    private Duration age = Duration.ZERO;
    private boolean restoring;

    private SingleMasterGroup group() {
        DataPlan plan = new DataPlan(
                1,
                true,
                restoring,
                null,
                hibernate,
                new DataPlan.Claims(Map.of(OptionalInt.empty(), claims), inherited));
        return new SingleMasterGroup(new GroupSnapshot(
                replicas,
                intent,
                members.stream().map(member -> member.state(intent.vacant())).toList(),
                null,
                "g-0",
                true,
                plan,
                age));
    }

    private Optional<Intent> next() {
        age = Duration.ofHours(1);
        return IntentPlanner.next(group(), NOW.plusSeconds(3600));
    }

    private void restartFromVolumes() {
        intent = Intents.after(intent, NOW).vacant(true).build();
        members.forEach(member -> {
            member.origin = MemberReport.Origin.VOLUME;
            member.epoch = intent.epoch();
        });
    }

    private Optional<String> successor() {
        age = Duration.ofMinutes(1);
        return group().election(NOW.plus(age)).winner().map(MemberState::name);
    }

    @Test
    void aStoppingMasterGetsASuccessorUnderANewNameWhenEveryOtherPodIsStuck() {
        first.flags.addAll(List.of(PodState.Flag.TERMINATING, PodState.Flag.SLOW_TO_STOP));
        second.silence = Duration.ofSeconds(30);
        assertThat(Rollout.pods(group())).as("while the master stays").isEqualTo(3);

        master.flags.add(PodState.Flag.TERMINATING);
        assertThat(Rollout.pods(group())).isEqualTo(4);
        members.add(new TestMember(3));
        assertThat(next().orElseThrow().cause()).isEqualTo("g-0 is being deleted");
        assertThat(Assignments.due(group(), NOW).filter(Assignment::terminating).map(Assignment::podUid))
                .containsExactly("g-0", "g-1");

        members.remove(first);
        assertThat(Rollout.pods(group())).as("once a name is free").isEqualTo(3);
    }

    @Test
    void podsStopOnlyOnceTheMasterHoldsItsWritesAndHasSaved() {
        hibernate = true;
        assertThat(Rollout.pods(group())).isEqualTo(3);
        intent = next().orElseThrow();
        members.forEach(member -> member.epoch = intent.epoch());
        assertThat(intent.vacant()).isTrue();
        assertThat(next()).as("no successor").isEmpty();
        assertThat(Assignments.due(group(), NOW)).hasSize(3).allMatch(Assignment::hibernate);
        assertThat(Rollout.pods(group())).isEqualTo(3);
        master.disk = Vitals.Disk.SAVED;
        assertThat(Rollout.pods(group())).isZero();
    }

    @Test
    void aMasterThatCannotSaveGoesOnInsteadOfHibernating() {
        hibernate = true;
        intent = next().orElseThrow();
        members.forEach(member -> member.epoch = intent.epoch());
        master.disk = Vitals.Disk.FAILING;
        assertThat(Rollout.pods(group())).isEqualTo(3);
        intent = next().orElseThrow();
        assertThat(intent.vacant()).isFalse();
        assertThat(Hibernation.isDue(group())).isFalse();
    }

    @Test
    void dataOnAClaimThatWasMadeByHandIsNotServedInPlaceOfABackup() {
        intent = GroupSnapshot.INITIAL_INTENT;
        for (TestMember member : members) {
            member.master = false;
            member.whole = false;
            member.epoch = 0;
            member.term = 0;
        }
        first.whole = true;
        first.origin = MemberReport.Origin.VOLUME;
        first.term = MemberReport.RedisState.UNKNOWN_TERM;
        assertThat(successor()).hasValue("g-1");

        restoring = true;
        assertThat(successor()).isEmpty();

        inherited = true;
        assertThat(successor()).as("in a group that was adopted").hasValue("g-1");
    }

    @Test
    void aVolumeIsSpareOnlyBesideAMasterThatServesAndSaves() {
        replicas = 0;
        assertThat(Volumes.spareFrom(group(), group())).hasValue(1);
        master.disk = Vitals.Disk.FAILING;
        assertThat(Volumes.spareFrom(group(), group())).isEmpty();
        master.disk = null;
        restartFromVolumes();
        assertThat(Volumes.spareFrom(group(), group())).isEmpty();
    }

    @Test
    void everyVolumeGetsAPodAndIsHeardBeforeAMasterIsChosen() {
        replicas = 0;
        claims = 4;
        restartFromVolumes();
        assertThat(Rollout.pods(group())).isEqualTo(4);
        assertThat(successor()).isEmpty();
        claims = 3;
        second.offset = 130;
        assertThat(successor()).hasValue("g-2");
    }

    @Test
    void aNewResourceNeverStartsEmptyBesideAnInheritedVolumeThatIsUnread() {
        intent = GroupSnapshot.INITIAL_INTENT;
        members.forEach(member -> {
            member.whole = false;
            member.minutesUp = 600;
        });
        second.dead = true;
        age = Duration.ofHours(1);
        assertThat(Volumes.awaited(group(), false)).isEmpty();
        inherited = true;
        assertThat(Volumes.awaited(group(), false)).isPresent();
    }

    @Test
    void theOldMastersVolumeBeatsThatOfAnHeirWhichNeverSaved() {
        restartFromVolumes();
        members.forEach(member -> {
            member.term = 3;
            member.replicationId = "base";
            member.offset = 100;
        });
        second.offset = 150;
        assertThat(successor()).hasValue("g-2");
    }

    @Test
    void twoCopiesWithNoIdAreNotOfOneHistory() {
        intent = new Intent(
                6,
                NOW.toString(),
                new Intent.Leader("g-0", "g-0", "g-0", "g-0", 5, "", 100, false),
                true,
                List.of(),
                null,
                "",
                null,
                null,
                null,
                null,
                null);
        members.remove(second);
        claims = 2;
        replicas = 1;
        master.offset = 0;
        first.origin = MemberReport.Origin.VOLUME;
        first.term = 3;
        first.replicationId = "";
        first.offset = 30;
        assertThat(successor()).hasValue("g-0");
    }

    @Test
    void damagedFilesAreSetAsideOnlyBesideAMasterAndWaitedForOnlyIfTheyWereTheMasters() {
        second.dead = true;
        second.problem = new Problem(Problem.DAMAGED_FILES, "");
        assertThat(Assignments.due(group(), NOW).filter(Assignment::setAside))
                .extracting(Assignment::podUid)
                .containsExactly("g-2");
        restartFromVolumes();
        assertThat(Assignments.due(group(), NOW)).noneMatch(Assignment::setAside);
        assertThat(successor()).hasValue("g-0");
        master.dead = true;
        master.problem = second.problem;
        assertThat(successor()).isEmpty();
    }

    @Test
    void anAdoptedGroupGoesOnFromTheTermsOfItsVolumesAndKeepsItsOutdatedPods() {
        intent = GroupSnapshot.INITIAL_INTENT;
        members.forEach(member -> {
            member.epoch = 0;
            member.template = "old";
        });
        second.term = 40;
        assertThat(next().orElseThrow().epoch()).isEqualTo(41);
        assertThat(Rollout.toReplace(group())).isEmpty();
    }

    @Test
    void aFillTakesTheSourceWithRoomOrWaits() {
        second.whole = false;
        Supplier<Address> source =
                () -> Assignments.due(group(), NOW).toList().getLast().source();
        first.limitForFork = 300 * MIB;
        assertThat(source.get().host()).isEqualTo("g-0");
        master.limitForFork = 400 * MIB;
        assertThat(source.get()).isNull();
        assertThat(FillSources.lackingMemory(group(), group().members().getLast())
                        .map(MemberState::name))
                .hasValue("g-1");
        master.tableOpen = true;
        assertThat(source.get().host()).isEqualTo("g-0");
    }

    @Test
    void podsGrowTogetherAndShrinkOneByOneWithTheMasterLast() {
        Supplier<Stream<String>> due = () -> Resizes.due(group()).stream().map(PodState::name);
        members.forEach(member -> member.resize = PodState.Resize.GROW);
        assertThat(due.get()).hasSize(3);
        members.forEach(member -> member.resize = PodState.Resize.SHRINK);
        assertThat(due.get()).containsExactly("g-2");
        second.resize = PodState.Resize.UNDER_WAY;
        assertThat(due.get()).isEmpty();
        second.resize = PodState.Resize.NONE;
        first.resize = PodState.Resize.NONE;
        first.whole = false;
        assertThat(due.get()).isEmpty();
        first.whole = true;
        assertThat(due.get()).containsExactly("g-0");
    }

    @Test
    void memoryShrinksOnlyOnceTheDataIsKnownToFit() {
        assertThat(Resizes.mayShrinkTo(100 * MIB, group())).isFalse();
        master.sample = new KeyspaceSample(1, "", true, 100 * MIB, 0, 0, true, false, List.of(), null);
        assertThat(Resizes.mayShrinkTo(100 * MIB, group())).isTrue();
        assertThat(Resizes.mayShrinkTo(90 * MIB, group())).isFalse();
    }
}
