package io.redisclusterplus.operator.status;

import io.redisclusterplus.api.Import;
import io.redisclusterplus.api.Intent;
import io.redisclusterplus.operator.decision.MemberState;
import io.redisclusterplus.operator.decision.SingleMasterGroup;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.MemberReport;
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
        if (report != null && report.problem() != null) {
            return Verdict.no(
                    "ImportFailed",
                    report.problem() + (source.cutOver() ? ". To cut over without it, remove spec.importFrom" : ""));
        }
        return report != null
                        && report.ready()
                        && report.redis() != null
                        && report.redis().replicating()
                ? Verdict.yes("Following", "The group is within the lag limit of " + outside)
                : Verdict.no("Syncing", "Copying from " + outside);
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
