package io.redisclusterplus.operator.decision;

import static io.redisclusterplus.operator.decision.TestMember.NOW;
import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.api.Sharding;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.ShardOrder;
import io.redisclusterplus.wire.ShardState;
import io.redisclusterplus.wire.Slots;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class ShardedDecisionTest {
    private static final String LOW = "0-8191";
    private static final String HIGH = "8192-16383";

    private TestShards shards = new TestShards(LOW, HIGH);

    private Topology topology() {
        return shards.snapshot().topology();
    }

    private <T extends Action> List<T> decided(Class<T> kind) {
        return topology().decide(NOW).stream()
                .filter(kind::isInstance)
                .map(kind::cast)
                .toList();
    }

    /** What each member is ordered, where it is ordered any such thing. */
    private <T> Map<String, T> ordered(Function<ShardOrder, T> part) {
        return decided(Action.Assign.class).stream()
                .map(Action.Assign::assignment)
                .filter(assignment -> part.apply(assignment.shard()) != null)
                .collect(Collectors.toMap(Assignment::podUid, assignment -> part.apply(assignment.shard())));
    }

    private void waitAtGate(int shard, int ordinal, ShardState.Saved saved) {
        shards.member(shard, ordinal).dead = true;
        shards.member(shard, ordinal).shardState =
                new ShardState(new ShardState.Gate("attempt " + ordinal, 0, saved), null, ShardState.Work.NONE);
    }

    private void loseMasterOfFirstShard(long secondsAgo) {
        waitAtGate(0, 0, null);
        shards.member(0, 1).shardState =
                TestShards.running(new ShardState.Node("g-s0-1", "g-s0-0", 0, Map.of(), 3, Slots.NONE, secondsAgo));
    }

    @Test
    void onlyTheLeadingOperatorDecides() {
        assertThat(ordered(ShardOrder::masterId))
                .containsEntry("g-s0-1", "g-s0-0")
                .containsEntry("g-s1-1", "g-s1-0");
        assertThat(decided(Action.SaveIntent.class)).isEmpty();
        shards.leading = false;
        assertThat(topology().decide(NOW)).isEmpty();
    }

    @Test
    void theLabelsFollowTheMasterThatRedisChose() {
        shards.member(1, 0).flags.remove(PodState.Flag.LABELLED_MASTER);
        shards.member(1, 1).flags.add(PodState.Flag.LABELLED_MASTER);

        assertThat(decided(Action.Label.class))
                .extracting(label -> label.pod().name() + " " + label.master())
                .containsExactly("g-s1-0 true", "g-s1-1 false");
    }

    @Test
    void aMasterThatRestartedEmptyIsNotStartedWhileItsReplicaRuns() {
        loseMasterOfFirstShard(1);

        assertThat(ordered(ShardOrder::startAsMaster)).isEmpty();
        assertThat(ordered(ShardOrder::promotion)).as("Redis may yet elect it").isEmpty();
    }

    @Test
    void aStuckElectionIsEndedByATakeover() {
        loseMasterOfFirstShard(20);

        assertThat(ordered(ShardOrder::promotion))
                .isEqualTo(Map.of("g-s0-1", new ShardOrder.Promotion("g-s0-0", true)));
    }

    @Test
    void afterAPowerCutTheNewestVolumeStartsOnceEveryOneHasBeenRead() {
        shards.volumes = true;
        waitAtGate(0, 0, new ShardState.Saved(3, false, 900, new Slots(LOW)));
        waitAtGate(0, 1, new ShardState.Saved(4, false, 100, new Slots(LOW)));
        assertThat(ordered(ShardOrder::startAsMaster)).isEqualTo(Map.of("g-s0-1", "attempt 1"));

        shards.members.remove(1);
        assertThat(ordered(ShardOrder::startAsMaster)).isEmpty();
        assertThat(topology().replicaSets().getFirst().election(TestMember.NOW))
                .isEqualTo(new ElectionOutcome.Waiting(ElectionOutcome.Awaited.VOLUMES, List.of()));
    }

    @Test
    void aShardThatHasLostItsPartOfTheBackupDoesNotStartEmptyBesideTheOthers() {
        shards.restoring = true;
        shards.saved = null;
        shards.members.forEach(member -> {
            member.epoch = 0;
            member.term = 0;
        });
        waitAtGate(1, 0, new ShardState.Saved(0, false, 0, new Slots(HIGH)));
        waitAtGate(1, 1, null);
        assertThat(ordered(ShardOrder::startAsMaster)).containsOnlyKeys("g-s1-0");
        assertThat(topology().awaitingBackup()).isEmpty();

        waitAtGate(1, 0, null);
        assertThat(ordered(ShardOrder::startAsMaster)).isEmpty();
        assertThat(topology().awaitingBackup()).hasSize(2);
    }

    @Test
    void oneShardHandsOverAtATime() {
        shards.member(0, 0).flags.add(PodState.Flag.TERMINATING);
        shards.member(1, 0).flags.add(PodState.Flag.TERMINATING);

        assertThat(ordered(ShardOrder::promotion))
                .isEqualTo(Map.of("g-s0-1", new ShardOrder.Promotion("g-s0-0", false)));
    }

    @Test
    void onlyTheFirstOutdatedShardIsUpdatedAndNoneWhileSlotsMove() {
        shards.members.forEach(member -> member.template = "old");
        assertThat(topology().needed().stream().map(topology()::mayUpdate)).containsExactly(true, false);

        shards.saved = new Sharding(2, List.of(new Sharding.Transfer(0, 1, "0-9")), null);
        assertThat(topology().needed().stream().map(topology()::mayUpdate)).containsExactly(false, false);
    }

    @Test
    void slotsAreWeighedFirstAndMoveOnlyByASavedPlan() {
        shards = new TestShards(LOW, HIGH, "");
        shards.saved = new Sharding(2, List.of(), null);
        assertThat(ordered(order -> order.survey() == 0 ? null : order.survey()))
                .containsOnlyKeys("g-s0-0", "g-s1-0", "g-s2-0");
        assertThat(ordered(ShardOrder::move)).isEmpty();

        shards.saved = new Sharding(3, List.of(new Sharding.Transfer(0, 2, "0-99")), null);
        assertThat(ordered(ShardOrder::move))
                .isEqualTo(Map.of(
                        "g-s0-0", new ShardOrder.Move(new Slots("0-99"), new Address("g-s2-0", 6379), "g-s2-0")));
    }

    @Test
    void aShardGoesOnlyOnceItHasNoSlotAndNoPlanNamesIt() {
        shards = new TestShards(LOW, "8192-16382", "16383");
        shards.wanted = 2;
        shards.saved = new Sharding(2, List.of(), null);
        assertThat(topology().needed()).hasSize(3);

        shards = new TestShards(LOW, HIGH, "");
        shards.wanted = 2;
        shards.saved = new Sharding(2, List.of(new Sharding.Transfer(2, 1, "16383")), null);
        assertThat(topology().needed()).hasSize(3);

        shards.saved = decided(Action.SaveIntent.class).getFirst().next().sharding();
        assertThat(topology().needed()).hasSize(2);
    }

    @Test
    void theLossOfAShardsDataIsSavedBeforeItsSlotsAreHandedOut() {
        shards = new TestShards(LOW, "");

        assertThat(topology().decide(NOW))
                .singleElement()
                .isInstanceOfSatisfying(
                        Action.SaveIntent.class,
                        save -> assertThat(save.next().dataLostAt()).isEqualTo(NOW.toString()));
    }
}
