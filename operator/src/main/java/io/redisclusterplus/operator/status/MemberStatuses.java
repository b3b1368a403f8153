package io.redisclusterplus.operator.status;

import io.redisclusterplus.api.MemberStatus;
import io.redisclusterplus.api.MemberStatus.Phase;
import io.redisclusterplus.operator.decision.FillSources;
import io.redisclusterplus.operator.decision.MemberState;
import io.redisclusterplus.operator.decision.Problem;
import io.redisclusterplus.operator.decision.ReplicaSet;
import io.redisclusterplus.operator.decision.Shard;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.MemberReport.Health;
import io.redisclusterplus.wire.PodContract;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.util.Optional;

/** One member's line in the status. */
@RecordBuilder.Include(MemberStatus.class)
final class MemberStatuses {
    /** An idle master still sends its replicas a few bytes, and those must not cause a write of the status. */
    private static final long NO_LAG = 1024;

    private MemberStatuses() {}

    static MemberStatus of(ReplicaSet group, MemberState member) {
        Optional<MemberReport> report = member.report();
        MemberReport.Filling filling =
                member.lastReport() == null ? null : member.lastReport().filling();
        Phase phase = phase(member);
        long lag = report.map(MemberReport::lagBytes).orElse(0L);
        return MemberStatusBuilder.builder()
                .name(member.name())
                .role(group.master().equals(Optional.of(member)) ? Names.MASTER : Names.REPLICA)
                .phase(phase)
                .percent(filling == null || phase == Phase.PENDING ? 0 : filling.percent())
                .lagBytes(lag < NO_LAG ? 0 : lag)
                .shard(group instanceof Shard shard ? Integer.valueOf(shard.index()) : null)
                .transport(
                        filling == null || filling.transport() == null
                                ? null
                                : filling.transport().title())
                .message(
                        member.pod().terminating()
                                ? "stopping"
                                : problem(group, member)
                                        .map(Problem::message)
                                        .or(() -> Refusals.ofClients(member))
                                        .orElse(null))
                .build();
    }

    private static Phase phase(MemberState member) {
        MemberReport report = member.report().orElse(null);
        if (report == null) {
            boolean shouldAnswer = member.lastReport() != null
                    || member.linkError() != null
                    || member.pod().ready()
                    || member.pod().labelledMaster();
            return member.pod().redisRunning() && shouldAnswer ? Phase.UNREACHABLE : Phase.PENDING;
        }
        if (report.filling().active()) {
            return report.filling().percent() < 100 ? Phase.SYNCING : Phase.CATCHING_UP;
        }
        if (report.health() == Health.HUNG) {
            return Phase.UNREACHABLE;
        }
        if (report.ready() && member.pod().ready()) {
            return Phase.READY;
        }
        return report.redis() != null && report.redis().whole() ? Phase.CATCHING_UP : Phase.PENDING;
    }

    static Optional<Problem> problem(ReplicaSet group, MemberState member) {
        if (member.pod().terminating()) {
            return Optional.empty();
        }
        return Optional.ofNullable(member.pod().problem())
                .or(() -> FillSources.lackingMemory(group, member)
                        .map(source -> new Problem(
                                "NotEnoughMemory",
                                member.name() + " waits to be filled, because a snapshot could run " + source.name()
                                        + " out of memory. Under the present writes that needs a memory limit of up to "
                                        + (source.limitForFork() >> 20)
                                        + "Mi. Raise spec.resources.limits.memory, or slow the writes")))
                .or(() -> member.report()
                        .filter(report -> !report.ready() && !PodContract.NOT_RUNNING.equals(report.problem()))
                        .map(MemberReport::problem)
                        .map(message -> new Problem("SyncFailed", member.name() + ": " + message)))
                .or(() -> phase(member) == Phase.UNREACHABLE
                        ? Optional.of(new Problem("Unreachable", unreachable(member)))
                        : Optional.empty());
    }

    static String unreachable(MemberState member) {
        return member.report().isPresent()
                ? "Redis on " + member.name() + " does not answer its sidecar"
                : member.name() + " does not answer the operator"
                        + (member.linkError() == null ? "" : " at " + member.linkError());
    }
}
