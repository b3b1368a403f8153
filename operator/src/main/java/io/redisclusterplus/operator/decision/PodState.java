package io.redisclusterplus.operator.decision;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * What Kubernetes says of one pod.
 *
 * @param shard -1 unless the group is sharded
 * @param host null until it has an address
 * @param readyChangedAt when it was deleted, or else last became ready or stopped being so
 * @param template identifies the pod template that it was made from
 * @param outdated that is not the template the spec asks for
 */
public record PodState(
        String name,
        int shard,
        int ordinal,
        String uid,
        @Nullable String host,
        String node,
        Instant createdAt,
        boolean terminating,
        boolean redisRunning,
        boolean ready,
        Instant readyChangedAt,
        boolean labelledMaster,
        String template,
        boolean outdated,
        @Nullable Problem problem) {}
