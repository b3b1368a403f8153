package io.redisclusterplus.sync.agent;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.sync.fill.FillProgress;
import io.redisclusterplus.sync.replica.MemberSnapshot;
import io.redisclusterplus.sync.replica.MemberStateStore;
import io.redisclusterplus.sync.volume.Volume;
import io.redisclusterplus.wire.MemberReport;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Puts what a member has seen into the words of a {@link MemberReport}. */
@RecordBuilder.Include({MemberReport.Filling.class, MemberReport.RedisState.class})
record ReportBuilder(MemberStateStore stateStore, @Nullable Volume volume) {
    MemberReport.RedisState stateOf(Info info, MemberSnapshot.Writes writes) {
        Optional<Volume.Copy> copy = Optional.ofNullable(volume).flatMap(kept -> kept.restored(info));
        return RedisStateBuilder.builder()
                .runId(info.runId())
                .master(info.isMaster() && writes != MemberSnapshot.Writes.HELD)
                .writable(writes == MemberSnapshot.Writes.TAKEN)
                .whole(info.whole() || copy.isPresent())
                .loading(info.loading())
                .replicating(info.linkUp())
                .term(copy.map(Volume.Copy::term)
                        .orElse(stateStore.notes().terms().getOrDefault(info.replicationId(), 0L)))
                .replicationId(copy.map(Volume.Copy::replicationId).orElse(info.replicationId()))
                .offset(copy.map(Volume.Copy::offset).orElse(info.offset()))
                .origin(copy.map(this::originOf).orElse(MemberReport.Origin.MEMORY))
                .minutesUp(info.number("uptime_in_seconds") / 60)
                .build();
    }

    private MemberReport.Origin originOf(Volume.Copy copy) {
        if (volume != null && volume.holdsUnfinishedImport()) {
            return MemberReport.Origin.IMPORTS_VOLUME;
        }
        return copy.ofMaster() ? MemberReport.Origin.MASTERS_VOLUME : MemberReport.Origin.VOLUME;
    }

    MemberReport.Filling filling(Optional<FillProgress> fill, SnapshotSource source, @Nullable Info info) {
        MemberStateStore.Filled filled =
                fill.map(MemberStateStore.Filled::by).orElse(stateStore.notes().filled());
        return FillingBuilder.builder()
                .active(fill.filter(progress -> progress.stage() != FillProgress.Stage.WAITING)
                        .isPresent())
                .percent(fill.map(FillProgress::percent).orElse(info != null && info.whole() ? 100 : 0))
                .tableOpen(source.tableOpen())
                .largerThanTable(info != null && info.dataBytes() > source.tableCapacity())
                .transport(filled.transport())
                .rdmaProblem(Optional.ofNullable(filled.fallbackReason())
                        .or(source::rdmaProblem)
                        .orElse(null))
                .rdmaNote(source.rdmaNote().orElse(null))
                .upstream(fill.map(FillProgress::upstream).orElse(null))
                .build();
    }
}
