package io.redisclusterplus.operator.decision;

import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.wire.ShardState.Node;
import io.redisclusterplus.wire.Slots;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class SlotAdoptionTest {
    private static final Slots FIRST = new Slots("0-5461");
    private static final Slots SECOND = new Slots("5462-10922");
    private static final Slots THIRD = new Slots("10923-16383");

    private static Node master(String id, Map<String, Slots> view) {
        return new Node(id, null, 0, view, 3, Slots.NONE, 0);
    }

    private static List<Slots> shares(Node... nodes) {
        List<Node> masters = List.of(nodes);
        Slots unclaimed = masters.stream().map(Node::slots).reduce(Slots.ALL, Slots::minus);
        return masters.stream()
                .map(master -> SlotAdoption.share(master, masters, masters, unclaimed))
                .toList();
    }

    private static List<Slots> sharesWhenAllSee(Map<String, Slots> view) {
        return shares(master("a", view), master("b", view), master("c", view));
    }

    @Test
    void theMastersOfANewGroupTakeEvenSharesInTurn() {
        assertThat(sharesWhenAllSee(Map.of())).containsExactly(FIRST, Slots.NONE, Slots.NONE);
        assertThat(sharesWhenAllSee(Map.of("a", FIRST))).containsExactly(Slots.NONE, SECOND, Slots.NONE);
        assertThat(sharesWhenAllSee(Map.of("a", FIRST, "b", SECOND))).containsExactly(Slots.NONE, Slots.NONE, THIRD);
    }

    @Test
    void aMasterWhoseReportLagsGetsNoSecondShare() {
        assertThat(shares(master("a", Map.of()), master("b", Map.of("a", FIRST)), master("c", Map.of())))
                .containsExactly(Slots.NONE, SECOND, Slots.NONE);
    }

    @Test
    void theSlotsOfALostMasterGoToItsEmptySuccessor() {
        assertThat(sharesWhenAllSee(Map.of("a", FIRST, "lost", SECOND, "c", THIRD)))
                .containsExactly(Slots.NONE, SECOND, Slots.NONE);
    }

    @Test
    void nothingIsTakenUntilEveryMasterKnowsTheOthers() {
        Node alone = new Node("c", null, 0, Map.of(), 1, Slots.NONE, 0);

        assertThat(shares(master("a", Map.of()), master("b", Map.of()), alone)).containsOnly(Slots.NONE);
    }
}
