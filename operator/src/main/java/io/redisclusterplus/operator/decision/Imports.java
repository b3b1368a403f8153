package io.redisclusterplus.operator.decision;

import io.redisclusterplus.api.Intent;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.MemberReport;
import java.util.Optional;

/**
 * When the master follows an outside Redis instead of taking writes. Once it has stopped, no master ever does again.
 */
final class Imports {
    static final String CUT_OVER = "the import was cut over";

    private Imports() {}

    /** Whether the member that is being chosen is to follow. A cut-over that is asked for early waits for the data. */
    static boolean goesOn(SingleMasterGroup group, MemberReport.RedisState chosen) {
        Assignment.Upstream upstream = group.plan().upstream();
        Intent.Leader last = group.intent().master();
        if (upstream == null) {
            return false;
        }
        return last == null
                ? !upstream.cuttingOver() || !chosen.whole()
                : last.following() && !group.intent().cause().equals(CUT_OVER);
    }

    /**
     * Whether the user has asked to cut over and the master has since had everything, or the import has been removed.
     */
    static boolean ends(SingleMasterGroup group) {
        return group.importing()
                && (group.plan().upstream() == null
                        || group.master()
                                .flatMap(MemberState::report)
                                .filter(report -> knowsOfCutOver(report) && hasEverything(report))
                                .isPresent());
    }

    private static boolean knowsOfCutOver(MemberReport report) {
        return Optional.ofNullable(report.assignment())
                .map(Assignment::master)
                .map(Assignment.Master::upstream)
                .filter(Assignment.Upstream::cuttingOver)
                .isPresent();
    }

    private static boolean hasEverything(MemberReport report) {
        return report.health() == MemberReport.Health.STEADY
                && report.problem() == null
                && report.seesMaster()
                && report.lagBytes() == 0
                && report.redis() != null
                && report.redis().whole()
                && report.redis().replicating();
    }
}
