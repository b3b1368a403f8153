package io.redisclusterplus.operator.status;

import io.redisclusterplus.api.Import;
import io.redisclusterplus.api.Intent;
import io.redisclusterplus.operator.decision.MemberState;
import io.redisclusterplus.operator.decision.SingleMasterGroup;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.MemberReport;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What the status says of an import. */
final class ImportStatus {
    private ImportStatus() {}

    static Verdict verdict(SingleMasterGroup group, Import source) {
        Intent.Leader leader = group.intent().master();
        String outside = new Address(source.host(), source.port()).toString();
        if (leader != null && !leader.following()) {
            return Verdict.yes("CutOver", "The group no longer follows " + outside);
        }
        MemberReport report = group.master().flatMap(MemberState::report).orElse(null);
        Optional<Verdict> held = held(group);
        if (held.isPresent()) {
            return held.get();
        }
        return report != null
                        && report.ready()
                        && report.redis() != null
                        && report.redis().replicating()
                ? Verdict.yes("Following", "The group is within the lag limit of " + outside)
                : Verdict.no("Syncing", "Copying from " + outside);
    }

    /** Why a group that imports takes no writes. */
    static Verdict takesNoWrites(SingleMasterGroup group, MemberState head, @Nullable Import source) {
        return held(group)
                .orElse(Verdict.no(
                        "Importing",
                        head.name() + " follows the outside Redis until "
                                + (source == null || source.cutOver()
                                        ? "it has every write"
                                        : "spec.importFrom.cutOver is set")));
    }

    /** Whatever problem the head has holds the cut-over. */
    private static Optional<Verdict> held(SingleMasterGroup group) {
        return group.master()
                .flatMap(MemberState::report)
                .map(MemberReport::problem)
                .map(problem -> Verdict.no("ImportFailed", problem));
    }

    static @Nullable Long lagBytes(SingleMasterGroup group) {
        return group.master()
                .filter(head -> group.importing())
                .flatMap(MemberState::report)
                .filter(report -> report.seesMaster()
                        && report.redis() != null
                        && report.redis().whole())
                .map(MemberReport::lagBytes)
                .orElse(null);
    }
}
