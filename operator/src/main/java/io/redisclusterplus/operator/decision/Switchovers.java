package io.redisclusterplus.operator.decision;

import io.redisclusterplus.wire.PodContract;
import io.redisclusterplus.wire.Vitals;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/** When a master that works is to hand its job over. */
final class Switchovers {

    /** Each attempt holds writes for seconds. */
    private static final Duration RETRY_AFTER = Duration.ofSeconds(10);

    /** A master that works but that Kubernetes keeps out of its Service this long is of no use to clients. */
    private static final Duration OUT_OF_SERVICE = Duration.ofSeconds(5);

    /**
     * kube-proxy takes up changes once a second, so a Service that moves just after a pod came or went moves late, and
     * writes would wait for it. Kubernetes cuts the time of that change to a whole second.
     */
    private static final Duration SERVICES_SETTLE = Duration.ofMillis(2300);

    private Switchovers() {}

    static Optional<String> why(ReplicaSet group, Instant now) {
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
        if (master.refuses(Vitals.Refusal.DISK)) {
            return Optional.of("Redis on " + pod.name() + " cannot save, and refuses writes");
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
                && (group instanceof Shard || group.whole().epochOlderThan(patience));
        return outOfService ? Optional.of("Kubernetes does not see " + pod.name() + " as ready") : Optional.empty();
    }

    /**
     * Whether a replica's long script keeps its own pod from stopping, or a stopping master from having a successor.
     * That master would take writes until its time ran out, and they would go with it. Its time does not grow with the
     * failover timeout, so neither does the script's.
     */
    static boolean scriptIsInTheWay(ReplicaSet group, MemberState member) {
        MemberState master = group.master().orElse(null);
        return master != null
                && !master.equals(member)
                && member.refuses(Vitals.Refusal.SCRIPT)
                && member.vitals().orElseThrow().stalledSeconds() >= PodContract.LONGEST_SCRIPT.toSeconds()
                && (member.pod().terminating() || (master.pod().terminating() && !anySuccessor(group)));
    }

    private static boolean anySuccessor(ReplicaSet group) {
        return group.others().stream().anyMatch(other -> group.staying(other) && other.inSync() && other.fitToLead());
    }

    private static boolean canHandOver(ReplicaSet group, MemberState master, Instant now) {
        String calledOffAt = group.whole().intent().calledOffAt();
        boolean justTried = calledOffAt != null
                && WallTime.isWithin(group.timeout().scale(RETRY_AFTER), Instant.parse(calledOffAt), now);
        boolean settling = group.members().stream()
                .map(member -> member.pod().readyChangedAt())
                .anyMatch(at -> !at.isAfter(now) && at.plus(SERVICES_SETTLE).isAfter(now));
        return anySuccessor(group) && !settling && !justTried && group.writable() && master.responsive();
    }
}
