package io.redisclusterplus.operator.decision;

import io.redisclusterplus.api.Intent;
import io.redisclusterplus.operator.decision.ElectionOutcome.Awaited;
import io.redisclusterplus.operator.decision.ElectionOutcome.Chosen;
import io.redisclusterplus.operator.decision.ElectionOutcome.Waiting;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.MemberReport.Health;
import io.redisclusterplus.wire.MemberReport.RedisState;
import io.redisclusterplus.wire.Vitals;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/**
 * Fills a vacancy. It goes only by reports made since the vacancy was declared, and in this order:
 *
 * <ol>
 *   <li>The {@link LastMaster} can write no more.
 *   <li>If it stepped down, the heir gets its last writes.
 *   <li>All replication stops, so that no offset moves and no {@code WAIT} is confirmed any more.
 *   <li>{@link Stragglers} get a little time.
 *   <li>The most data wins: first by history, then by offset. Preferences only break ties.
 * </ol>
 *
 * An empty member wins only when no member can have data.
 */
final class Election {

    /** A new group waits this long for its first pod, which users expect as the master. */
    private static final Duration TIME_FOR_FIRST_POD = Duration.ofSeconds(30);

    private Election() {}

    /** The member that loses the fewest writes, unless a better one may still come back. */
    static ElectionOutcome outcome(SingleMasterGroup group, Instant now) {
        Optional<Waiting> early = group.inTheWayOfBackup()
                .map(member -> new Waiting(Awaited.EMPTY_CLAIM, List.of(member)))
                .or(() -> beforeReplicationStops(group));
        if (early.isPresent()) {
            return early.get();
        }
        List<MemberState> candidates = holders(group).stream()
                .filter(holder -> !redis(holder).master() && !redis(holder).replicating())
                .toList();
        boolean noneWasCurrent = candidates.stream().noneMatch(candidate -> wasCurrent(group, candidate));
        Optional<Waiting> volumes = noneWasCurrent ? Volumes.awaited(group, !candidates.isEmpty()) : Optional.empty();
        if (volumes.isPresent()) {
            return volumes.get();
        }
        if (candidates.isEmpty()) {
            return emptyStart(group, now);
        }
        MemberState best = Collections.max(candidates, byData(group).thenComparing(byPreference(group)));
        MemberState mostComplete =
                candidates.stream().filter(group::isLastMaster).findFirst().orElse(best);
        boolean currentMayReturn = noneWasCurrent
                && !group.plan().volumes()
                && !Stragglers.waited(group, OperatorTimings.WAIT_FOR_CURRENT_COPY);
        List<MemberState> stragglers = group.members(member -> !candidates.contains(member)
                && ((currentMayReturn && member.mayHoldData()) || Stragglers.awaited(group, member, mostComplete)));
        return stragglers.isEmpty() ? new Chosen(best) : new Waiting(Awaited.NEWER_COPY, stragglers);
    }

    static boolean replicationMayStop(SingleMasterGroup group) {
        return beforeReplicationStops(group).isEmpty();
    }

    private static Optional<Waiting> beforeReplicationStops(SingleMasterGroup group) {
        if (!LastMaster.cannotWrite(group)) {
            return Optional.of(new Waiting(Awaited.FENCE, group.members(MemberState::silent)));
        }
        if (!LastMaster.steppedDown(group) || group.epochOutlasts(OperatorTimings.TIME_TO_CATCH_UP)) {
            return Optional.empty();
        }
        List<MemberState> holders = holders(group);
        boolean allHaveReported = group.members().stream()
                .noneMatch(member -> member.holdsData() && member.responsive() && !holders.contains(member));
        return allHaveReported && byData(group).compare(heir(group), Collections.max(holders, byData(group))) == 0
                ? Optional.empty()
                : Optional.of(new Waiting(Awaited.HEIR, List.of()));
    }

    /** The member that would be chosen if all had the same data. Some member must have reported with data. */
    static MemberState heir(SingleMasterGroup group) {
        return Collections.max(holders(group), byPreference(group));
    }

    private static ElectionOutcome emptyStart(SingleMasterGroup group, Instant now) {
        if (group.plan().restoring() && !group.started()) {
            return new Waiting(Awaited.BACKUP, List.of());
        }
        List<MemberState> mayHaveData = group.members(member -> member.holdsData()
                || (!group.isNew()
                        && (member.mayHoldData()
                                || (member.report().isPresent()
                                        && report(group, member).isEmpty()))));
        if (!mayHaveData.isEmpty()) {
            return new Waiting(Awaited.ANY_COPY, mayHaveData);
        }
        return firstOf(
                group.members(member -> report(group, member).isPresent()
                        && member.redis().isPresent()
                        && !member.pod().terminating()),
                group.isNew(),
                now);
    }

    /** The first of some empty members. With {@code preferPodZero}, any other gives that pod some time to come. */
    static ElectionOutcome firstOf(List<MemberState> empty, boolean preferPodZero, Instant now) {
        return empty.stream()
                .findFirst()
                .filter(member -> !preferPodZero
                        || member.pod().ordinal() == 0
                        || !WallTime.isWithin(TIME_FOR_FIRST_POD, member.pod().createdAt(), now))
                .<ElectionOutcome>map(Chosen::new)
                .orElse(new Waiting(Awaited.FIRST_POD, List.of()));
    }

    /** The members that have reported a whole copy since the vacancy was declared. */
    private static List<MemberState> holders(SingleMasterGroup group) {
        return group.members(
                member -> member.holdsData() && report(group, member).isPresent() && !member.has(Health.DOWN));
    }

    private static boolean wasCurrent(SingleMasterGroup group, MemberState holder) {
        boolean intentLost = group.intent().master() == null && redis(holder).origin() == MemberReport.Origin.MEMORY;
        return (intentLost || onLastHistory(group, holder))
                && switch (redis(holder).origin()) {
                    case MEMORY ->
                        group.isLastMaster(holder)
                                || group.voter(holder).isPresent()
                                || holder.report().filter(MemberReport::ready).isPresent();
                    case VOLUME, IMPORTS_VOLUME -> false;
                    case MASTERS_VOLUME -> true;
                };
    }

    /**
     * Offsets compare only within one history. Say A wrote up to 150 and was replaced by B, which had 100 and has since
     * written up to 120. A's 150 loses to B's replica at 110, and also to one still under A's id at 90. It beats that
     * one's volume, if no running copy is of B's history: all that B wrote is gone then, if B ever wrote.
     *
     * <p>An AOF's offset is only a lower bound. So it loses to a copy in memory that has reached it, and among volumes
     * alone the master's wins.
     *
     * <p>The RDB file of a master that no replica had followed has no id, and the offset at which its term began. It
     * has more than an earlier term's copy at that offset, and less than any copy that was taken from it.
     */
    private static Comparator<MemberState> byData(SingleMasterGroup group) {
        boolean volumesAlone =
                holders(group).stream().noneMatch(holder -> redis(holder).origin() == MemberReport.Origin.MEMORY);
        boolean lastHistoryRuns = holders(group).stream()
                .anyMatch(
                        holder -> redis(holder).origin() == MemberReport.Origin.MEMORY && onLastHistory(group, holder));
        boolean anyWithoutId = holders(group).stream().anyMatch(Election::savedWithoutId);
        return Comparator.comparingLong((MemberState member) -> lastHistoryRuns && onLastHistory(group, member)
                        ? Long.MAX_VALUE
                        : redis(member).term())
                .thenComparing(member -> volumesAlone && redis(member).origin() == MemberReport.Origin.MASTERS_VOLUME)
                .thenComparingLong(member -> redis(member).offset())
                .thenComparingLong(member -> anyWithoutId ? redis(member).term() : 0)
                .thenComparing(member -> !savedWithoutId(member))
                .thenComparing(member -> redis(member).origin() == MemberReport.Origin.MEMORY);
    }

    private static boolean savedWithoutId(MemberState holder) {
        return EnumSet.of(MemberReport.Origin.VOLUME, MemberReport.Origin.IMPORTS_VOLUME)
                        .contains(redis(holder).origin())
                && redis(holder).replicationId().isEmpty();
    }

    private static boolean onLastHistory(SingleMasterGroup group, MemberState holder) {
        Intent.Leader last = group.intent().master();
        RedisState redis = redis(holder);
        return last != null
                && (group.isLastMaster(holder)
                        || redis.term() >= last.term()
                        || (redis.replicationId().equals(last.baseId())
                                && !last.baseId().isEmpty()
                                && redis.offset() <= last.baseOffset()));
    }

    private static Comparator<MemberState> byPreference(SingleMasterGroup group) {
        // After a crash in the middle of an upgrade, the older Redis is the one that both versions can follow.
        boolean wantOutdated = !LastMaster.steppedDown(group);
        String requested = Objects.equals(group.requested(), group.intent().requested()) ? group.requested() : null;
        return Comparator.comparing((MemberState member) ->
                        !member.refuses(Vitals.Refusal.DISK) && !member.stalledFor(MasterFailures.BRIEF_STALL))
                .thenComparing(group::staying)
                .thenComparing(member -> member.name().equals(requested))
                .thenComparing(member -> member.pod().ready())
                .thenComparing(member -> member.pod().outdated() == wantOutdated)
                .thenComparing(member -> group.lastMasterName().equals(Optional.of(member.name()))
                        && (group.isLastMaster(member) || redis(member).origin() != MemberReport.Origin.MEMORY))
                .thenComparing(member -> member.has(Health.STEADY))
                .thenComparing(member -> -member.pod().ordinal());
    }

    private static Optional<MemberReport> report(SingleMasterGroup group, MemberState member) {
        return member.reportSince(group.intent().epoch());
    }

    private static RedisState redis(MemberState holder) {
        return holder.redis().orElseThrow();
    }
}
