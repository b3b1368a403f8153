package io.redisclusterplus.operator.decision;

import io.redisclusterplus.api.Intent;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.MemberReport;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * All that is known of a group at one moment.
 *
 * @param members by ordinal
 * @param requested the pod that a user wants as master
 * @param routedTo the pod that the master's Service selects, "" if none, or null if there is no Service
 * @param leading whether this operator holds the Lease; one that does not deals only with what is urgent
 * @param epochAge for how long this operator pod has known the intent, on its monotonic clock
 */
public record GroupSnapshot(
        int replicas,
        Intent intent,
        List<MemberState> members,
        @Nullable String requested,
        @Nullable String routedTo,
        boolean leading,
        DataPlan plan,
        Duration epochAge) {

    /** The intent of a group that has never had a master. */
    public static final Intent INITIAL_INTENT =
            Intents.afresh(0, Instant.EPOCH).vacant(true).build();

    public Topology topology() {
        return plan.shards() > 1 ? ShardedGroup.of(this) : new SingleMasterGroup(this);
    }

    /** The group as its status tells it: decisions are made within a second, but a hiccup is no news. */
    public GroupSnapshot ignoringBriefSilences() {
        return with(member -> member.with(member.lastReport(), member.silence().dividedBy(3)), epochAge);
    }

    /** Without what time and writes change, so that two snapshots are equal unless something has happened. */
    public GroupSnapshot withoutFigures() {
        return with(
                member -> member.with(
                        member.report().map(MemberReport::withoutFigures).orElse(null), Duration.ZERO),
                Duration.ZERO);
    }

    private GroupSnapshot with(UnaryOperator<MemberState> change, Duration age) {
        return new GroupSnapshot(
                replicas, intent, members.stream().map(change).toList(), requested, routedTo, leading, plan, age);
    }

    /** Whether a pod serves that this operator has only just begun to ask, as when the operator has just started. */
    public boolean awaitsFirstReports() {
        return members.stream()
                .anyMatch(member -> member.pod().ready()
                        && member.lastReport() == null
                        && member.silence().compareTo(OperatorTimings.UNREACHABLE_AFTER) < 0);
    }

    static FailoverTimeout longestTimeout(List<MemberState> members) {
        return members.stream()
                .map(member -> member.tuning().timeout())
                .max(Comparator.naturalOrder())
                .orElse(FailoverTimeout.DEFAULT);
    }

    /** The latest epoch that a member has heard of. Until there is a master, restored volumes' terms count too. */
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

    /** Whether the epoch is surely that old. {@code intent.since} is no proof, since wall clocks differ and jump. */
    boolean epochOlderThan(Duration age) {
        return epochAge.compareTo(age) > 0;
    }
}
