package io.redisclusterplus.sync.agent;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.sync.role.MemberSnapshot;
import io.redisclusterplus.sync.role.MemberStateStore;
import io.redisclusterplus.sync.volume.Volume;
import io.redisclusterplus.wire.MemberReport;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Puts what a member has seen into the words of a {@link MemberReport}. */
record ReportBuilder(MemberStateStore stateStore, @Nullable Volume volume) {
    MemberReport.RedisState stateOf(Info info, MemberSnapshot.Writes writes) {
        Optional<Volume.Copy> copy = Optional.ofNullable(volume).flatMap(kept -> kept.restored(info));
        return new MemberReport.RedisState(
                info.runId(),
                info.isMaster() && writes != MemberSnapshot.Writes.HELD,
                writes == MemberSnapshot.Writes.TAKEN,
                info.whole() || copy.isPresent(),
                info.loading() || (volume != null && volume.unread(info)),
                info.linkUp(),
                copy.map(Volume.Copy::term).orElse(stateStore.notes().terms().getOrDefault(info.replicationId(), 0L)),
                copy.map(Volume.Copy::replicationId).orElse(info.replicationId()),
                copy.map(Volume.Copy::offset).orElse(info.offset()),
                copy.map(it -> it.ofMaster() ? MemberReport.Origin.MASTERS_VOLUME : MemberReport.Origin.VOLUME)
                        .orElse(MemberReport.Origin.MEMORY),
                info.number("uptime_in_seconds") / 60);
    }

    Map<String, String> notInEffect(Map<String, String> rejected, Map<String, String> failing, @Nullable Info info) {
        Map<String, String> all = new TreeMap<>(rejected);
        all.putAll(failing);
        if (volume != null && info != null) {
            volume.problem(info).ifPresent(problem -> all.put("spec.storage", problem));
        }
        return all;
    }
}
