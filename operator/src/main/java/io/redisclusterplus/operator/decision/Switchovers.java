package io.redisclusterplus.operator.decision;

import io.redisclusterplus.wire.MemberReport.Health;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/** When a master that works is to hand its job over. */
final class Switchovers {
    /** A master that works but that Kubernetes keeps out of its Service this long is of no use to clients. */
    private static final Duration OUT_OF_SERVICE = Duration.ofSeconds(5);

    /**
     * kube-proxy takes up changes once a second, so a Service that moves just after a pod came or went moves late, and
     * writes would wait for it. Kubernetes cuts the time of that change to a whole second.
     */
    private static final Duration SERVICES_SETTLE = Duration.ofMillis(2300);

    private Switchovers() {}

    static Optional<String> reason(ReplicaSet group, Instant now) {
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
                && (group instanceof Shard || group.whole().epochOlderThan(patience, now));
        return outOfService ? Optional.of("Kubernetes does not see " + pod.name() + " as ready") : Optional.empty();
    }

    private static boolean canHandOver(ReplicaSet group, MemberState master, Instant now) {
        boolean anySuccessor = group.others().stream().anyMatch(other -> group.staying(other) && other.inSync());
        boolean settling = group.members().stream()
                .map(member -> member.pod().readyChangedAt())
                .anyMatch(at -> !at.isAfter(now) && at.plus(SERVICES_SETTLE).isAfter(now));
        return anySuccessor && !settling && group.writable() && master.has(Health.STEADY);
    }
}
