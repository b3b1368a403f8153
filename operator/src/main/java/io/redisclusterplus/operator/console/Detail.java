package io.redisclusterplus.operator.console;

import io.redisclusterplus.api.MemberStatus;
import io.redisclusterplus.api.RedisClusterPlusStatus;
import io.redisclusterplus.api.RehashGuard;
import io.redisclusterplus.api.RehashStatus;
import io.redisclusterplus.operator.decision.GroupSnapshot;
import io.redisclusterplus.operator.decision.MemberState;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.KeyspaceSample;
import io.redisclusterplus.wire.MemberReport;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A group's page, but for what must be fetched. */
record Detail(
        Summary summary,
        List<Member> members,
        RehashGuard.Mode guard,
        @Nullable RehashStatus rehash,
        KeyChart chart) {

    /**
     * A member's status, with the figures of its last report.
     *
     * @param fillsFrom the member whose table it is reading
     */
    record Member(
            MemberStatus status,
            String node,
            @Nullable String fillsFrom,
            int percent,
            long lagBytes,
            @Nullable Memory memory) {}

    record Memory(long used, long resident, long max) {}

    static Detail of(Groups.Group group) {
        Optional<RedisClusterPlusStatus> status =
                Optional.ofNullable(group.resource().getStatus());
        GroupSnapshot snapshot = group.snapshot().ignoringBriefSilences();
        List<Member> members = status.stream()
                .flatMap(it -> it.members().stream())
                .flatMap(saved -> snapshot.members().stream()
                        .filter(live -> live.name().equals(saved.name()))
                        .map(live -> member(snapshot, saved, live)))
                .toList();
        return new Detail(
                Summary.of(group.resource()),
                members,
                group.resource().getSpec().rehashGuard().mode(),
                status.map(RedisClusterPlusStatus::rehash).orElse(null),
                KeyChart.of(group.shard(), group.history(), group.outlook()));
    }

    private static Member member(GroupSnapshot group, MemberStatus saved, MemberState live) {
        Optional<MemberReport> report = live.report();
        return new Member(
                saved,
                live.pod().node(),
                report.filter(it -> it.filling().active())
                        .flatMap(it -> upstream(group, it))
                        .orElse(null),
                report.map(it -> it.filling().percent()).orElse(saved.percent()),
                report.map(MemberReport::lagBytes).orElse(saved.lagBytes()),
                report.map(MemberReport::keyspace).map(Detail::memory).orElse(null));
    }

    /** A joiner knows a relay by its name, and the source only by the address that it was given. */
    private static Optional<String> upstream(GroupSnapshot group, MemberReport joiner) {
        Optional<String> source = Optional.ofNullable(joiner.assignment())
                .map(Assignment::source)
                .flatMap(address -> group.members().stream()
                        .filter(member -> address.host().equals(member.pod().host()))
                        .findFirst())
                .map(MemberState::name);
        return group.members().stream()
                .map(MemberState::name)
                .filter(name -> name.equals(joiner.filling().upstream()))
                .findFirst()
                .or(() -> source);
    }

    private static Memory memory(KeyspaceSample sample) {
        return new Memory(sample.usedBytes(), sample.residentBytes(), sample.maxmemory());
    }
}
