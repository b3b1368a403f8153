package io.redisclusterplus.operator.decision;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.api.Intent;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.MemberReport.Health;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Moves a group's intent on. A master is never replaced in one step:
 *
 * <ol>
 *   <li>The post is declared vacant. On hearing that, the master holds its writes and steps down, and the voters stop
 *       renewing its permit, so one that does not hear is fenced all the same.
 *   <li>{@link Election} waits until it can write no more, and picks the member with the most data.
 * </ol>
 *
 * Failover and switchover differ only in what starts them, and a vacancy by mistake loses nothing: the old master has
 * the most data, and hands it on or is chosen again.
 */
final class IntentPlanner {
    /** A master that works but that Kubernetes keeps out of its Service this long is of no use to clients. */
    private static final Duration OUT_OF_SERVICE = Duration.ofSeconds(5);

    /**
     * kube-proxy takes up changes once a second, so a Service that moves just after a pod came or went moves late, and
     * writes would wait for it. Kubernetes cuts the time of that change to a whole second.
     */
    private static final Duration SERVICES_SETTLE = Duration.ofMillis(2300);

    private IntentPlanner() {}

    static Optional<Intent> next(GroupSnapshot group, Instant now) {
        Intent intent = group.intent();
        if (newestEpoch(group) > intent.epoch()) {
            // Saved only if the status really was lost. If this operator is merely behind, the lock refuses it.
            return Optional.of(new Intent(
                    newestEpoch(group) + 1,
                    now.toString(),
                    null,
                    true,
                    List.of(),
                    "the saved intent was lost",
                    null,
                    null));
        }
        if (intent.vacant()) {
            return Election.successor(group, now).map(winner -> elect(group, winner, now));
        }
        if (group.importing()) {
            return whyLost(group)
                    .or(() -> Optional.of(Imports.CUT_OVER).filter(cause -> Imports.ends(group)))
                    .map(cause -> vacate(group, cause, now))
                    .or(() -> retime(group, now));
        }
        return whyLost(group)
                .or(() -> whyToHandOver(group, now))
                .map(cause -> vacate(group, cause, now))
                .or(() -> Voters.revised(group, now).map(voters -> amend(group, voters, intent.requested(), now)))
                .or(() -> retime(group, now))
                .or(() -> intent.requested() != null && !intent.requested().equals(group.requested())
                        ? Optional.of(amend(group, intent.voters(), null, now))
                        : Optional.empty());
    }

    private static Optional<Intent> retime(GroupSnapshot group, Instant now) {
        Intent intent = group.intent();
        return Objects.equals(PermitTimeouts.next(group, now), intent.timeouts())
                ? Optional.empty()
                : Optional.of(amend(group, intent.voters(), intent.requested(), now));
    }

    static long newestEpoch(GroupSnapshot group) {
        return group.members().stream()
                .flatMap(member -> member.report().map(MemberReport::assignment).stream())
                .mapToLong(Assignment::epoch)
                .max()
                .orElse(0);
    }

    private static Optional<String> whyLost(GroupSnapshot group) {
        Intent.Leader leader = requireNonNull(group.intent().master());
        MemberState master = group.master().orElse(null);
        if (master == null) {
            return Optional.of("the pod " + leader.name() + " is gone");
        }
        MemberReport report = master.reportSince(leader.term()).orElse(null);
        if (report != null && processIsDead(report, leader)) {
            return Optional.of("Redis stopped on " + leader.name());
        }
        if (master.silent() && !master.pod().redisRunning()) {
            return Optional.of(leader.name() + " stopped");
        }
        // With nobody to take over, a vacancy would only stop a master that may be well.
        if (group.others().stream().noneMatch(MemberState::holdsData)) {
            return Optional.empty();
        }
        if (master.has(Health.HUNG)) {
            return Optional.of("Redis on " + leader.name() + " is frozen");
        }
        boolean seenByPeers =
                group.others().stream().flatMap(peer -> peer.report().stream()).anyMatch(MemberReport::seesMaster);
        return master.silent() && !(seenByPeers && master.pod().ready())
                ? Optional.of(leader.name() + " does not answer")
                : Optional.empty();
    }

    static boolean processIsDead(MemberReport report, Intent.Leader leader) {
        return report.health() == Health.DOWN
                || (report.redis() != null && !report.redis().runId().equals(leader.runId()));
    }

    static Optional<String> whyToHandOver(GroupSnapshot group, Instant now) {
        MemberState master = group.master().orElse(null);
        if (master == null) {
            return Optional.empty();
        }
        PodState pod = master.pod();
        if (!canHandOver(group, master, now)) {
            return Optional.empty();
        }
        if (!group.staying(master)) {
            return Optional.of(pod.name() + (pod.terminating() ? " is being deleted" : " is being scaled away"));
        }
        if (Rollout.requestIsDue(group)) {
            return Optional.of("a switchover to " + group.requested() + " was requested");
        }
        if (pod.outdated() && Rollout.replicasAreCurrent(group)) {
            return Optional.of(pod.name() + " is the last to be updated");
        }
        Duration patience = group.timeout().scale(OUT_OF_SERVICE);
        boolean outOfService = !pod.ready()
                && pod.readyChangedAt().plus(patience).isBefore(now)
                && group.epochOlderThan(patience, now);
        return outOfService ? Optional.of("Kubernetes does not see " + pod.name() + " as ready") : Optional.empty();
    }

    private static boolean canHandOver(GroupSnapshot group, MemberState master, Instant now) {
        boolean anySuccessor = group.others().stream().anyMatch(other -> group.staying(other) && other.inSync());
        boolean settling = group.members().stream()
                .map(member -> member.pod().readyChangedAt())
                .anyMatch(at -> !at.isAfter(now) && at.plus(SERVICES_SETTLE).isAfter(now));
        return anySuccessor && !settling && group.writable() && master.has(Health.STEADY);
    }

    private static Intent vacate(GroupSnapshot group, String cause, Instant now) {
        Intent intent = group.intent();
        String requested = Rollout.requestIsDue(group) ? group.requested() : intent.requested();
        return new Intent(
                intent.epoch() + 1,
                now.toString(),
                intent.master(),
                true,
                intent.voters(),
                cause,
                requested,
                intent.dataLostAt(),
                null,
                intent.timeouts());
    }

    private static Intent elect(GroupSnapshot group, MemberState winner, Instant now) {
        Intent intent = group.intent();
        long term = intent.epoch() + 1;
        MemberReport.RedisState redis = winner.redis().orElseThrow();
        PodState pod = winner.pod();
        boolean following = Imports.goesOn(group, redis);
        Intent.Leader leader = new Intent.Leader(
                pod.name(),
                pod.uid(),
                requireNonNull(pod.host()),
                redis.runId(),
                term,
                redis.replicationId(),
                redis.offset(),
                following);
        boolean dataLost = !redis.whole() && intent.epoch() > 0 && !following;
        return new Intent(
                term,
                now.toString(),
                leader,
                false,
                following ? List.of() : Voters.first(group, winner, term),
                intent.epoch() == 0 ? "the group is new" : intent.cause(),
                intent.requested(),
                dataLost ? now.truncatedTo(ChronoUnit.SECONDS).toString() : intent.dataLostAt(),
                null,
                PermitTimeouts.first(group));
    }

    private static Intent amend(
            GroupSnapshot group, List<Intent.Voter> voters, @Nullable String requested, Instant now) {
        Intent intent = group.intent();
        return new Intent(
                intent.epoch() + 1,
                now.toString(),
                intent.master(),
                false,
                voters,
                intent.cause(),
                requested,
                intent.dataLostAt(),
                null,
                PermitTimeouts.next(group, now));
    }
}
