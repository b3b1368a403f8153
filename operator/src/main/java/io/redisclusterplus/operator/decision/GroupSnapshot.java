package io.redisclusterplus.operator.decision;

import io.redisclusterplus.api.Intent;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.MemberReport;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * All that is known of a group at one moment.
 *
 * @param members by ordinal
 * @param requested the pod that a user wants as master
 * @param routedTo the pod that the master's Service selects, "" if none, or null if there is no Service
 * @param leading whether this operator holds the lease; one that does not deals only with what is urgent
 */
public record GroupSnapshot(
        int replicas,
        Intent intent,
        List<MemberState> members,
        @Nullable String requested,
        @Nullable String routedTo,
        boolean leading,
        DataPlan plan) {

    /** The intent of a group that has never had a master. */
    public static final Intent INITIAL_INTENT =
            new NextIntent(0, Instant.EPOCH).vacant().build();

    public Topology topology() {
        return plan.shards() > 1 ? ShardedGroup.of(this) : new SingleMasterGroup(this);
    }

    /** The group as its status tells it: decisions are made within a second, but a hiccup is no news. */
    public GroupSnapshot ignoringBriefSilences() {
        List<MemberState> calmer = members.stream()
                .map(member -> new MemberState(
                        member.pod(),
                        member.lastReport(),
                        member.silence().dividedBy(3),
                        member.tuning(),
                        member.linkError()))
                .toList();
        return new GroupSnapshot(replicas, intent, calmer, requested, routedTo, leading, plan);
    }

    /** Without what time and writes change, so that two snapshots are equal unless something has happened. */
    public GroupSnapshot withoutFigures() {
        List<MemberState> states = members.stream()
                .map(member -> new MemberState(
                        member.pod(),
                        member.report().map(MemberReport::withoutFigures).orElse(null),
                        Duration.ZERO,
                        member.tuning(),
                        member.linkError()))
                .toList();
        return new GroupSnapshot(replicas, intent, states, requested, routedTo, leading, plan);
    }

    /** Whether a pod serves that this operator has only just begun to ask, as when the operator has just started. */
    public boolean awaitsFirstReports() {
        return members.stream()
                .anyMatch(member -> member.pod().ready()
                        && member.lastReport() == null
                        && member.silence().compareTo(MemberState.UNREACHABLE_AFTER) < 0);
    }

    static FailoverTimeout longestTimeout(List<MemberState> members) {
        return members.stream()
                .map(member -> member.tuning().timeout())
                .max(Comparator.naturalOrder())
                .orElse(FailoverTimeout.DEFAULT);
    }

    /** The latest that any member has heard of. Until there is a master, the terms on restored volumes count too. */
    long newestEpoch() {
        Stream<Long> terms = members.stream()
                .filter(any -> intent.master() == null)
                .flatMap(member -> member.redis().stream())
                .map(MemberReport.RedisState::term);
        Stream<Long> epochs = members.stream()
                .flatMap(member -> member.report().map(MemberReport::assignment).stream())
                .map(Assignment::epoch);
        return Stream.concat(terms, epochs).reduce(0L, Math::max);
    }

    /** Only patience depends on this, never safety, since two operators' clocks may differ. */
    boolean epochOlderThan(Duration age, Instant now) {
        return Instant.parse(intent.since()).plus(age).isBefore(now);
    }
}
