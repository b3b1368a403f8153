package io.redisclusterplus.operator.decision;

import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.PodContract;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Whom the members of one replica set fill from, and when. */
public final class FillSources {
    /** A pod that is not up by then is not waited for. */
    private static final Duration TIME_TO_GATHER = Duration.ofSeconds(30);

    private final ReplicaSet group;
    private final Instant now;
    private final boolean gathering;

    FillSources(ReplicaSet group, Instant now) {
        this.group = group;
        this.now = now;
        gathering = gathering(group, now);
    }

    /** The sidecar to fill from, or null to wait. */
    @Nullable
    Address of(MemberState member, Assignment.Master master) {
        List<MemberState> able = able(group, member);
        boolean waits = (gathering && !member.holdsData())
                || (!able.isEmpty() && source(able).isEmpty());
        return waits
                ? null
                : source(able)
                        .map(source -> source.pod().host())
                        .map(FillSources::sidecar)
                        .orElse(master.sidecar());
    }

    /** If a member waits for a fill because no source has the memory for a fork, the one that needs the least. */
    public static Optional<MemberState> lackingMemory(ReplicaSet group, MemberState joiner) {
        List<MemberState> able = able(group, joiner);
        boolean waits = joiner.report().isPresent()
                && !joiner.serving()
                && !isFilling(joiner)
                && group.others().contains(joiner)
                && joiner.redis().filter(MemberReport.RedisState::replicating).isEmpty();
        return waits && source(able).isEmpty()
                ? able.stream().min(Comparator.comparingLong(MemberState::limitForFork))
                : Optional.empty();
    }

    /** How many members are being filled together, with those whose pods are on their way. */
    int wave() {
        long present = group.others().stream()
                .filter(member -> member.report().isPresent() ? !member.holdsData() : isOnItsWay(group, member, now))
                .count();
        return (int) Math.max(1, present + podsToCome(group, now));
    }

    private static boolean isOnItsWay(ReplicaSet group, MemberState member, Instant now) {
        return WallTime.isWithin(TIME_TO_GATHER, member.pod().createdAt(), now)
                && group.staying(member)
                && member.pod().problem() == null;
    }

    /** Pods that are not made soon after the last one, as under a quota, are not waited for. */
    private static int podsToCome(ReplicaSet group, Instant now) {
        return group.others().stream().anyMatch(member -> isOnItsWay(group, member, now))
                ? Math.max(0, group.replicasToRun() - group.others().size())
                : 0;
    }

    static Address sidecar(String host) {
        return new Address(host, PodContract.LINK_PORT);
    }

    /**
     * The members that could give a snapshot: the replicas that are in sync, which spare the master, and then the
     * master. A replica that may be newer than both the joiner and the master is passed over, since an older Redis
     * cannot load its snapshot.
     */
    private static List<MemberState> able(ReplicaSet group, MemberState joiner) {
        MemberState master = group.master().orElse(null);
        if (master == null) {
            return List.of();
        }
        List<String> templates = List.of(joiner.pod().template(), master.pod().template());
        Stream<MemberState> replicas = group.others().stream()
                .filter(member -> !member.equals(joiner) && member.inSync() && group.staying(member))
                .filter(member -> templates.contains(member.pod().template()));
        return Stream.concat(replicas, Stream.of(master)).toList();
    }

    /** A member whose table is open, so that joiners share a snapshot; else the first with room for a fork. */
    private static Optional<MemberState> source(List<MemberState> able) {
        return able.stream()
                .filter(member -> member.report()
                        .filter(report -> report.filling().tableOpen())
                        .isPresent())
                .findFirst()
                .or(() -> able.stream()
                        .filter(member -> member.limitForFork() == 0)
                        .findFirst());
    }

    /** A table that slides cannot be joined late, so nobody starts until the pods that are on their way have come. */
    private static boolean gathering(ReplicaSet group, Instant now) {
        boolean slides = group.master()
                .flatMap(MemberState::report)
                .filter(report -> report.filling().largerThanTable())
                .isPresent();
        return slides
                && (podsToCome(group, now) > 0
                        || group.others().stream()
                                .filter(member -> isOnItsWay(group, member, now))
                                .anyMatch(member -> member.redis().isEmpty()
                                        && !isFilling(member)
                                        && Shard.state(member).isEmpty()));
    }

    private static boolean isFilling(MemberState member) {
        return member.report().filter(report -> report.filling().active()).isPresent();
    }
}
