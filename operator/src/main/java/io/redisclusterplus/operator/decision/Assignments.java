package io.redisclusterplus.operator.decision;

import io.redisclusterplus.api.Intent;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.MemberReport.Health;
import io.redisclusterplus.wire.PodContract;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** What each sidecar is told: who is master, whether it votes, and whom to fill from. */
final class Assignments {
    /** A pod that is not up by then is not waited for. */
    private static final Duration TIME_TO_GATHER = Duration.ofSeconds(30);

    private Assignments() {}

    /** The assignments that members do not have yet. */
    static Stream<Assignment> due(GroupSnapshot group, Instant now) {
        boolean stop = group.intent().vacant() && Election.replicationMayStop(group, now);
        boolean gathering = gathering(group, now);
        return group.members().stream()
                .filter(member -> member.pod().host() != null)
                .flatMap(member -> {
                    Assignment wanted = of(group, member, stop, gathering);
                    Assignment has = member.lastReport() == null
                            ? null
                            : member.lastReport().assignment();
                    boolean due =
                            group.leading() ? !wanted.equals(has) : has == null || differsInWhatIsUrgent(wanted, has);
                    return due ? Stream.of(wanted) : Stream.empty();
                });
    }

    private static boolean differsInWhatIsUrgent(Assignment wanted, Assignment has) {
        return wanted.epoch() != has.epoch()
                || (wanted.masterSilent() && !has.masterSilent())
                || (wanted.stopReplication() && !has.stopReplication());
    }

    static Assignment of(GroupSnapshot group, MemberState member, boolean stop, boolean gathering) {
        Intent intent = group.intent();
        String uid = member.pod().uid();
        Intent.Leader leader = intent.master();
        Assignment.Upstream upstream = group.importing() ? group.plan().upstream() : null;
        if (intent.vacant() || leader == null || (leader.following() && upstream == null)) {
            return new Assignment(
                    uid, intent.epoch(), null, null, List.of(), false, stop, null, 1, member.tuning(), null);
        }
        Assignment.Master master = new Assignment.Master(
                new Address(leader.host(), PodContract.REDIS_PORT),
                sidecar(leader.host()),
                leader.runId(),
                leader.term(),
                upstream);
        boolean silent = group.master()
                .filter(it -> it.has(Health.STEADY) || it.has(Health.SHAKY))
                .isEmpty();
        Address source = source(group, member).map(Assignments::sidecar).orElse(master.sidecar());
        return new Assignment(
                uid,
                intent.epoch(),
                master,
                group.voter(member).map(Voters::user).orElse(null),
                intent.voters().stream().map(Voters::user).toList(),
                silent,
                false,
                gathering && !member.holdsData() ? null : source,
                (int) Math.max(
                        1,
                        group.others().stream().filter(Assignments::needsFill).count()),
                member.tuning().with(PermitTimeouts.inForce(group)),
                null);
    }

    private static Address sidecar(String host) {
        return new Address(host, PodContract.LINK_PORT);
    }

    /**
     * The host to fill from: one whose table is open, so that joiners share a snapshot; else a replica that is in sync,
     * which spares the master; else none, for the master. A replica that may be newer than both the joiner and the
     * master is passed over, since an older Redis cannot load its snapshot.
     */
    private static Optional<String> source(GroupSnapshot group, MemberState joiner) {
        MemberState master = group.master().orElse(null);
        if (master == null) {
            return Optional.empty();
        }
        List<String> templates = List.of(joiner.pod().template(), master.pod().template());
        Stream<MemberState> replicas = group.others().stream()
                .filter(member -> !member.equals(joiner) && member.inSync() && group.staying(member))
                .filter(member -> templates.contains(member.pod().template()));
        List<MemberState> able = Stream.concat(replicas, Stream.of(master)).toList();
        return able.stream()
                .filter(member -> member.report()
                        .filter(report -> report.filling().tableOpen())
                        .isPresent())
                .findFirst()
                .or(() -> able.stream().findFirst())
                .map(member -> member.pod().host());
    }

    private static boolean needsFill(MemberState member) {
        return member.report().isPresent() && !member.holdsData();
    }

    /** A table that slides cannot be joined late, so nobody starts until the pods that are on their way have come. */
    static boolean gathering(GroupSnapshot group, Instant now) {
        boolean slides = group.master()
                .flatMap(MemberState::report)
                .filter(report -> report.filling().largerThanTable())
                .isPresent();
        List<MemberState> recent = group.others().stream()
                .filter(member -> member.pod().createdAt().plus(TIME_TO_GATHER).isAfter(now))
                .filter(member -> group.staying(member) && member.pod().problem() == null)
                .toList();
        boolean morePodsToCome = !recent.isEmpty() && group.others().size() < group.replicasToRun();
        return slides
                && (morePodsToCome
                        || recent.stream()
                                .anyMatch(member -> member.redis().isEmpty()
                                        && !isFilling(member)
                                        && Shard.state(member).isEmpty()));
    }

    private static boolean isFilling(MemberState member) {
        return member.report().filter(report -> report.filling().active()).isPresent();
    }
}
