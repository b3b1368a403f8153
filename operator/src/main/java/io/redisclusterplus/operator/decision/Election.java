package io.redisclusterplus.operator.decision;

import io.redisclusterplus.api.Intent;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.MemberReport.Health;
import io.redisclusterplus.wire.MemberReport.RedisState;
import io.redisclusterplus.wire.MemberReport.Vote;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/**
 * Fills a vacancy. It goes only by reports made since the vacancy was declared, and in this order:
 *
 * <ol>
 *   <li>The last master can write no more: it says so, its process is dead, or a permit it needs has run out.
 *   <li>If it stepped down, the heir gets its last writes.
 *   <li>All replication stops, so that no offset moves and no {@code WAIT} is confirmed any more.
 *   <li>The most data wins: first by history, then by offset. Preferences only break ties.
 * </ol>
 *
 * An empty member wins only when no member can have data.
 */
final class Election {
    /** After this, the old master is chosen again rather than hold writes for an heir that does not catch up. */
    private static final Duration TIME_TO_CATCH_UP = Duration.ofSeconds(2);

    /** A new group waits this long for its first pod, which users expect as the master. */
    private static final Duration TIME_FOR_FIRST_POD = Duration.ofSeconds(30);

    private Election() {}

    /** The member that loses the fewest writes, or none while a better one may still come back. */
    static Optional<MemberState> successor(SingleMasterGroup group, Instant now) {
        if (!replicationMayStop(group, now) || !group.members().stream().allMatch(member -> atRest(group, member))) {
            return Optional.empty();
        }
        List<MemberState> holders = holders(group);
        boolean noneWasCurrent = holders.stream().noneMatch(holder -> wasCurrent(group, holder));
        if (noneWasCurrent && Volumes.awaited(group, !holders.isEmpty(), now)) {
            return Optional.empty();
        }
        if (holders.isEmpty()) {
            return group.plan().restoring() && group.intent().epoch() == 0 ? Optional.empty() : emptyStart(group, now);
        }
        boolean betterMayReturn = noneWasCurrent
                && !group.plan().volumes()
                && group.members().stream().anyMatch(member -> !holders.contains(member) && member.mayHoldData());
        return betterMayReturn
                ? Optional.empty()
                : holders.stream().max(byData(group).thenComparing(byPreference(group)));
    }

    static boolean replicationMayStop(SingleMasterGroup group, Instant now) {
        if (!lastMasterCannotWrite(group, now)) {
            return false;
        }
        List<MemberState> holders = holders(group);
        if (!steppedDown(group) || group.epochOlderThan(group.timeout().scale(TIME_TO_CATCH_UP), now)) {
            return true;
        }
        boolean allHaveReported =
                group.members().stream().noneMatch(member -> member.holdsData() && !holders.contains(member));
        MemberState preferred = Collections.max(holders, byPreference(group));
        return allHaveReported && byData(group).compare(preferred, Collections.max(holders, byData(group))) == 0;
    }

    private static boolean lastMasterCannotWrite(SingleMasterGroup group, Instant now) {
        Intent.Leader last = group.intent().master();
        if (last == null) {
            return isNew(group)
                    || group.members().stream()
                            .allMatch(member -> !member.mayHoldData()
                                    || report(group, member).isPresent());
        }
        return last.following() || hasStopped(group, last, now);
    }

    private static boolean hasStopped(SingleMasterGroup group, Intent.Leader last, Instant now) {
        MemberState master = group.lastMaster().orElse(null);
        MemberReport report = master == null ? null : report(group, master).orElse(null);
        if (report != null && (IntentPlanner.processIsDead(report, last) || steppedDown(group))) {
            return true;
        }
        if (group.intent().voters().stream().anyMatch(voter -> withheldPermit(group, voter, last))) {
            return true;
        }
        // No voter is left to vouch for it, so Kubernetes's word that the process is gone has to do.
        return (master == null || !master.mayHoldData()) && PermitTimeouts.earlierPermitsHaveRunOut(group, now);
    }

    private static boolean withheldPermit(SingleMasterGroup group, Intent.Voter voter, Intent.Leader master) {
        Vote vote = group.member(voter.podUid())
                .flatMap(member -> report(group, member))
                .map(MemberReport::vote)
                .orElse(null);
        if (vote == null || vote.user().equals(Vote.FORGOTTEN)) {
            return false;
        }
        // A master starts fenced, so one of its first voters that never voted has kept it so.
        return vote.user().equals(Voters.user(voter))
                ? vote.state() == Vote.State.LAPSED
                : voter.since() == master.term();
    }

    private static boolean steppedDown(SingleMasterGroup group) {
        return holders(group).stream()
                .anyMatch(
                        holder -> isLastMaster(group, holder) && !redis(holder).master());
    }

    /** Whether it is not worth waiting for, or its offset can no longer move. */
    private static boolean atRest(SingleMasterGroup group, MemberState member) {
        if (member.report().isEmpty()) {
            return member.silent() || isNew(group) || !member.mayHoldData();
        }
        return !member.holdsData()
                || (report(group, member).isPresent()
                        && !redis(member).master()
                        && !redis(member).replicating());
    }

    private static Optional<MemberState> emptyStart(SingleMasterGroup group, Instant now) {
        boolean dataMayExist = !isNew(group)
                && group.members().stream()
                        .anyMatch(member -> member.mayHoldData()
                                || (member.report().isPresent()
                                        && report(group, member).isEmpty()));
        if (dataMayExist) {
            return Optional.empty();
        }
        return group.members().stream()
                .filter(member ->
                        report(group, member).isPresent() && member.redis().isPresent())
                .filter(member -> !member.pod().terminating())
                .findFirst()
                .filter(member -> !isNew(group)
                        || member.pod().ordinal() == 0
                        || member.pod().createdAt().plus(TIME_FOR_FIRST_POD).isBefore(now));
    }

    private static boolean isNew(SingleMasterGroup group) {
        return group.intent().epoch() == 0
                && group.members().stream().noneMatch(member -> member.pod().labelledMaster());
    }

    private static List<MemberState> holders(SingleMasterGroup group) {
        return group.members().stream()
                .filter(member -> member.holdsData() && report(group, member).isPresent() && !member.has(Health.DOWN))
                .toList();
    }

    private static boolean wasCurrent(SingleMasterGroup group, MemberState holder) {
        return onLastHistory(group, holder)
                && switch (redis(holder).origin()) {
                    case MEMORY ->
                        isLastMaster(group, holder)
                                || group.voter(holder).isPresent()
                                || holder.report().filter(MemberReport::ready).isPresent();
                    case VOLUME -> false;
                    case MASTERS_VOLUME -> true;
                };
    }

    /**
     * Offsets compare only within one history. Say A wrote up to 150 and was replaced by B, which had 100 and has since
     * written up to 120. A's 150 loses to B's replica at 110, and also to one still under A's id at 90.
     *
     * <p>An AOF's offset is only a lower bound. So it loses to a copy in memory that has reached it, and among volumes
     * alone the master's wins.
     */
    private static Comparator<MemberState> byData(SingleMasterGroup group) {
        boolean volumesAlone =
                holders(group).stream().noneMatch(holder -> redis(holder).origin() == MemberReport.Origin.MEMORY);
        return Comparator.comparingLong((MemberState member) -> onLastHistory(group, member)
                        ? Long.MAX_VALUE
                        : redis(member).term())
                .thenComparing(member -> volumesAlone && redis(member).origin() == MemberReport.Origin.MASTERS_VOLUME)
                .thenComparingLong(member -> redis(member).offset())
                .thenComparing(member -> redis(member).origin() == MemberReport.Origin.MEMORY);
    }

    private static boolean onLastHistory(SingleMasterGroup group, MemberState holder) {
        Intent.Leader last = group.intent().master();
        RedisState redis = redis(holder);
        return last != null
                && (isLastMaster(group, holder)
                        || redis.term() >= last.term()
                        || (redis.replicationId().equals(last.baseId()) && redis.offset() <= last.baseOffset()));
    }

    private static Comparator<MemberState> byPreference(SingleMasterGroup group) {
        // After a crash in the middle of an upgrade, the older Redis is the one that both versions can follow.
        boolean wantOutdated = !steppedDown(group);
        String requested = Objects.equals(group.requested(), group.intent().requested()) ? group.requested() : null;
        return Comparator.comparing(group::staying)
                .thenComparing(member -> member.name().equals(requested))
                .thenComparing(member -> member.pod().ready())
                .thenComparing(member -> member.pod().outdated() == wantOutdated)
                .thenComparing(member -> isLastMaster(group, member))
                .thenComparing(member -> -member.pod().ordinal());
    }

    private static boolean isLastMaster(SingleMasterGroup group, MemberState holder) {
        Intent.Leader last = group.intent().master();
        return last != null && redis(holder).runId().equals(last.runId());
    }

    private static Optional<MemberReport> report(SingleMasterGroup group, MemberState member) {
        return member.reportSince(group.intent().epoch());
    }

    private static RedisState redis(MemberState holder) {
        return holder.redis().orElseThrow();
    }
}
