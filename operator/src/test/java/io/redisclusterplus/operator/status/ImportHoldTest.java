package io.redisclusterplus.operator.status;

import static io.redisclusterplus.operator.decision.TestMember.NOW;
import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.api.Import;
import io.redisclusterplus.api.Intent;
import io.redisclusterplus.operator.decision.DataPlan;
import io.redisclusterplus.operator.decision.GroupSnapshot;
import io.redisclusterplus.operator.decision.Rollout;
import io.redisclusterplus.operator.decision.SingleMasterGroup;
import io.redisclusterplus.operator.decision.TestMember;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.MemberReport;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ImportHoldTest {
    private static final Import SOURCE = new Import("old", 6379, null, false, true, null);

    private final TestMember head = new TestMember(0);

    private SingleMasterGroup group() {
        return group(new Intent.Leader("g-0", "g-0", "g-0", "g-0", 5, "", 0, true));
    }

    private SingleMasterGroup group(Intent.Leader leader) {
        return new SingleMasterGroup(new GroupSnapshot(
                0,
                new Intent(
                        6, NOW.toString(), leader, leader == null, List.of(), null, "", null, null, null, null, null),
                List.of(head.state(leader == null)),
                null,
                "g-0",
                true,
                new DataPlan(1, true, false, new Assignment.Upstream(new Address("old", 6379), false, true)),
                Duration.ZERO));
    }

    @Test
    void theCauseOfAHoldIsWhyTheGroupTakesNoWrites() {
        head.syncProblem = "it does not fit";

        assertThat(List.of(
                        ImportStatus.verdict(group(), SOURCE),
                        ImportStatus.takesNoWrites(group(), head.state(false), SOURCE)))
                .containsOnly(Verdict.no("ImportFailed", "it does not fit"));
    }

    @ParameterizedTest
    @CsvSource({"IMPORTS_VOLUME, true", "VOLUME, false", "MASTERS_VOLUME, false"})
    void aNewGroupThatAsksForTheCutOverServesLeftoverVolumesOnlyIfTheirImportHadEnded(
            MemberReport.Origin origin, boolean follows) {
        head.origin = origin;

        assertThat(group(null).decide(NOW).getFirst())
                .extracting("next.master.following")
                .isEqualTo(follows);
    }

    @Test
    void aCorrectedSpecReplacesAHeadOnlyWhileItHasNoCopy() {
        head.template = "old";
        assertThat(Rollout.toReplace(group())).isEmpty();
        head.whole = false;
        assertThat(Rollout.toReplace(group())).extracting(pod -> pod.name()).containsExactly("g-0");
    }
}
