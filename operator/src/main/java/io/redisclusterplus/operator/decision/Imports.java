package io.redisclusterplus.operator.decision;

import io.redisclusterplus.api.Intent;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.MemberReport;
import java.util.Optional;

/**
 * When the master follows an outside Redis instead of taking writes. Once it has stopped, no master ever does again.
 */
final class Imports {

    private Imports() {}

    /**
     * Whether the member that is being chosen is to follow. A cut-over waits for the data, if it is asked for early,
     * and also if the copy that was checked for it is lost. What an unfinished import left on a volume is no such copy.
     */
    static boolean goesOn(SingleMasterGroup group, MemberReport.RedisState chosen) {
        Assignment.Upstream upstream = group.plan().upstream();
        Intent.Leader last = group.intent().master();
        if (upstream == null) {
            return false;
        }
        boolean lacksData = !chosen.whole() || chosen.origin() == MemberReport.Origin.IMPORTS_VOLUME;
        return last == null
                ? !upstream.cuttingOver() || lacksData
                : last.following() && (group.intent().reason() != Intent.Reason.CutOver || lacksData);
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

    /** A head that has refused to copy gets the memory, databases or version that it needs only as a new pod. */
    static Optional<MemberState> outdatedEmptyHead(ReplicaSet set) {
        return set.master()
                .filter(head -> set instanceof SingleMasterGroup group && group.importing())
                .filter(head -> head.pod().outdated() && !head.pod().terminating() && !head.mayHoldData());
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
