package io.redisclusterplus.operator.decision;

import java.time.Duration;
import java.time.Instant;

/**
 * What a drain may evict. The last copy comes first: a group that is meant to have replicas keeps one ready member,
 * whatever has become of the others. Beyond that, one pod may be away at a time, beside those that are stuck. Counting
 * these would block a drain for as long as they stay broken.
 *
 * <p>A master that is meant to be alone may be evicted, because only that gets it a successor to hand over to.
 *
 * @param minAvailable how many pods must stay ready
 * @param guardsUnready a pod that is not ready may have the only copy, so it too stays while too few are ready
 */
public record Budget(int minAvailable, boolean guardsUnready) {
    /** A member that has not been ready for this long, and is not being filled, is not coming soon. */
    private static final Duration STUCK = Duration.ofMinutes(2);

    /** {@code uncreatable} is how many pods the API server refuses to create. */
    public static Budget of(ReplicaSet group, int uncreatable, Instant now) {
        int stuck = (int) group.members().stream()
                .filter(member -> !member.pod().ready()
                        && member.pod().readyChangedAt().plus(STUCK).isBefore(now))
                .filter(member -> !member.beingFilled())
                .count();
        int pods = Rollout.pods(group);
        return new Budget(
                pods > 1 ? Math.max(1, pods - 1 - stuck - uncreatable) : 0,
                !group.plan().volumes() && group.members().stream().anyMatch(MemberState::mayHoldData));
    }
}
