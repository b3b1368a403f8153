package io.redisclusterplus.simulation;

import io.redisclusterplus.operator.decision.Budget;
import io.redisclusterplus.operator.decision.PodState;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;

/** Kubernetes's eviction API, and pods that hang before they have an address. */
final class Drains {
    /** A stuck pod is given up after 30 seconds, and then another must start and be filled. */
    private static final int SUCCESSOR_WITHIN = 60_000;

    /** The names under which no pod gets an address. */
    final Set<String> hanging = new HashSet<>();

    private final Map<OptionalInt, Budget> budgets = new HashMap<>();
    private final Map<String, Long> hungAt = new HashMap<>();
    private final World world;

    Drains(World world) {
        this.world = world;
    }

    void setBudget(OptionalInt shard, Budget budget) {
        budgets.put(
                shard,
                world.sabotage == World.Sabotage.WIDE_BUDGET ? new Budget(budget.minAvailable() - 1, false) : budget);
    }

    /** For a name that has no running pod. Says whether its pod hangs, and shows that to the API server. */
    boolean hangs(OptionalInt shard, int ordinal) {
        String name = PodModel.name(shard, ordinal);
        if (!hanging.contains(name)) {
            hungAt.remove(name);
            return false;
        }
        long since = hungAt.computeIfAbsent(name, any -> world.now());
        boolean slow =
                world.now() - since >= PodState.SLOW.toMillis() && world.sabotage != World.Sabotage.ENDLESS_START;
        world.podsAsKnown.put(
                name,
                new PodState(
                        name,
                        "hung " + name,
                        shard,
                        new PodState.Placement("", null),
                        new PodState.Lifecycle(
                                World.instant(since),
                                slow ? Set.of(PodState.Flag.SLOW_TO_START) : Set.of(),
                                World.instant(since),
                                null),
                        new PodState.Revision(world.template, world.template, PodState.Resize.NONE)));
        return true;
    }

    private static boolean healthy(PodModel pod) {
        return pod.podState().ready() && !pod.terminating;
    }

    void evict(PodModel pod) {
        Budget budget = budgets.get(pod.shard);
        long healthy = world.pods.values().stream()
                .filter(other -> other.shard.equals(pod.shard) && healthy(other))
                .count();
        boolean allowed = healthy(pod)
                ? healthy > budget.minAvailable()
                : !budget.guardsUnready() || (healthy >= budget.minAvailable() && budget.minAvailable() > 0);
        if (!allowed || pod.terminating) {
            return;
        }
        boolean anotherCopy = world.pods.values().stream()
                .anyMatch(other -> other != pod && !other.terminating && !other.redis.writes.isEmpty());
        world.require(
                anotherCopy || pod.redis.writes.isEmpty() || (pod.disk.lasting && !healthy(pod)),
                Invariant.THE_LAST_COPY_GOES_ONLY_ON_REQUEST,
                "a drain may evict " + pod);
        pod.delete();
    }

    void checkThatStoppingPodsEnd() {
        for (PodModel pod : world.pods.values()) {
            world.require(
                    !pod.terminating || world.now() - pod.deletedAt < SUCCESSOR_WITHIN,
                    Invariant.A_STOPPING_MASTER_GETS_A_SUCCESSOR,
                    pod + " still waits");
        }
    }
}
