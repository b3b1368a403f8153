package io.redisclusterplus.simulation;

import io.redisclusterplus.api.Intent;
import io.redisclusterplus.operator.decision.Action;
import io.redisclusterplus.operator.decision.Budget;
import io.redisclusterplus.operator.decision.DataPlan;
import io.redisclusterplus.operator.decision.GroupSnapshot;
import io.redisclusterplus.operator.decision.MemberState;
import io.redisclusterplus.operator.decision.OperatorTimings;
import io.redisclusterplus.operator.decision.PodState;
import io.redisclusterplus.operator.decision.ReplicaSet;
import io.redisclusterplus.operator.decision.Resizes;
import io.redisclusterplus.operator.decision.Rollout;
import io.redisclusterplus.operator.decision.Topology;
import io.redisclusterplus.operator.decision.Volumes;
import io.redisclusterplus.operator.observe.EpochClock;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.FailoverTimeout;
import io.redisclusterplus.wire.MemberReport;
import io.redisclusterplus.wire.TransportPolicy;
import io.redisclusterplus.wire.Vitals;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** An operator pod around the real decision code, with caches that lag and actions that come late. */
final class OperatorModel {
    private static final Assignment.Tuning TUNING =
            new Assignment.Tuning(TransportPolicy.AUTO, 10, List.of(), Map.of(), null, null);

    boolean up = true;
    long pausedUntil;

    private final World world;
    private final Map<String, MemberReport> reports = new HashMap<>();
    private final Map<String, Long> heardAt = new HashMap<>();
    private final Deque<Runnable> pending = new ArrayDeque<>();
    private Intent intent = GroupSnapshot.INITIAL_INTENT;
    private EpochClock epochClock = new EpochClock();
    private List<PodState> pods;
    private int replicas;
    private DataPlan plan;
    private FailoverTimeout timeout;
    private String requested;
    private String routedTo = "";
    private String template = "";

    OperatorModel(World world) {
        this.world = world;
    }

    void crash() {
        up = false;
        reports.clear();
        heardAt.clear();
        epochClock = new EpochClock();
        pending.clear();
        pods = null;
    }

    /** One that is down stays so. */
    void restart() {
        boolean wasUp = up;
        crash();
        up = wasUp;
    }

    void tick(boolean leading) {
        if (!up || world.now() < pausedUntil) {
            return;
        }
        if (pending.isEmpty()) {
            if (world.reaches(this, World.API) && (pods == null || world.random.nextInt(3) > 0)) {
                refreshCaches();
            }
            if (pods != null) {
                hearMembers();
                decide(leading);
            }
        }
        // What is left over is done in a later turn, which may be after a pause, or never.
        while (!pending.isEmpty() && world.random.nextInt(20) > 0) {
            pending.remove().run();
        }
    }

    private void refreshCaches() {
        intent = world.intent;
        pods = List.copyOf(world.podsAsKnown.values());
        replicas = world.replicas;
        plan = world.plan.with(world.hibernate, world.claims());
        timeout = world.timeout;
        requested = world.requested;
        routedTo = world.routedTo;
        template = world.template;
    }

    private void hearMembers() {
        for (PodState pod : pods) {
            heardAt.putIfAbsent(pod.uid(), world.now());
            PodModel member = world.pod(pod.host());
            if (member != null && member.answers() && world.reaches(this, member) && world.random.nextInt(6) > 0) {
                member.sidecar.hear(null);
                reports.put(pod.uid(), sabotaged(member.sidecar.loop.report(null)));
                heardAt.put(pod.uid(), world.now());
            }
        }
    }

    private MemberReport sabotaged(MemberReport real) {
        MemberReport.Vote vote = real.vote();
        MemberReport.RedisState redis = real.redis();
        if (world.sabotage == World.Sabotage.FENCE
                && real.assignment() != null
                && real.assignment().master() == null) {
            vote = new MemberReport.Vote(vote.user(), MemberReport.Vote.State.LAPSED);
        }
        Vitals vitals = real.vitals();
        if (world.sabotage == World.Sabotage.ENDLESS_WAIT) {
            vitals = new Vitals(vitals.epoch(), 0, 0, null, false, 0, "", null, 0, null, false, null);
        }

        if (redis != null) {
            boolean undated = world.sabotage == World.Sabotage.UNDATED_VOLUME
                    && redis.replicationId().isEmpty();
            redis = new MemberReport.RedisState(
                    redis.runId(),
                    redis.master(),
                    redis.writable(),
                    redis.whole(),
                    redis.loading(),
                    redis.replicating(),
                    undated ? Long.MIN_VALUE : redis.term(),
                    redis.replicationId(),
                    world.sabotage == World.Sabotage.ELECTION ? 0 : redis.offset(),
                    redis.origin(),
                    redis.minutesUp());
        }
        return new MemberReport(
                real.assignment(),
                real.health(),
                redis,
                real.ready(),
                real.seesMaster(),
                real.lagBytes(),
                vote,
                real.filling(),
                real.problem(),
                real.rejectedSettings(),
                real.shard(),
                null,
                vitals,
                real.protocol());
    }

    private void decide(boolean leading) {
        List<MemberState> members = pods.stream()
                .map(pod -> new MemberState(
                        pod,
                        reports.get(pod.uid()),
                        pod.host() == null
                                ? timeout.scale(OperatorTimings.UNREACHABLE_AFTER)
                                : Duration.ofMillis(world.now() - heardAt.get(pod.uid())),
                        TUNING.with(timeout),
                        null))
                .toList();
        Duration age = epochClock.age(intent, Duration.ofMillis(world.now()).toNanos());
        GroupSnapshot group = new GroupSnapshot(replicas, intent, members, requested, routedTo, leading, plan, age);
        for (Action action : group.topology().decide(wallClock())) {
            pending.add(() -> execute(group.intent(), action));
        }
        if (leading && world.now() % 300 == 0) {
            String seenTemplate = template;
            pending.add(() -> withApi(() -> reconcile(group.topology(), seenTemplate)));
        }
    }

    /** The first pod's is right. The other's jumps between an hour ahead and an hour behind. */
    private Instant wallClock() {
        long hours = world.operators.indexOf(this) * (world.now() / 7000 % 2 == 0 ? 1L : -1L);
        return World.instant(world.now()).plus(Duration.ofHours(hours));
    }

    /** What the reconciler does with the decisions about pods. */
    private void reconcile(Topology topology, String seenTemplate) {
        world.statefulSets.clear();
        for (ReplicaSet set : topology.needed()) {
            world.statefulSets.put(set.shard(), Rollout.pods(set));
            world.drains.setBudget(set.shard(), Budget.of(set, 0, World.instant(world.now())));
            Resizes.due(set).forEach(world.resizing::resize);
            if (seenTemplate.equals(world.template) && topology.mayUpdate(set)) {
                Rollout.toReplace(set)
                        .forEach(pod ->
                                Optional.ofNullable(world.pod(pod.host())).ifPresent(PodModel::delete));
            }
        }
        new RestoreJob(world).advance(topology.awaitingBackup());
        world.volumes
                .entrySet()
                .removeIf(claim -> !world.pods.containsKey(claim.getKey())
                        && topology.replicaSets().stream()
                                .anyMatch(set -> set.shard().equals(claim.getValue().shard)
                                        && claim.getValue().ordinal
                                                >= Volumes.spareFrom(topology, set)
                                                        .orElse(Integer.MAX_VALUE)));
        if (topology.whole().requested() instanceof String target) {
            ReplicaSet set = topology.replicaSetOf(target);
            if (set.master().isPresent() && !Rollout.requestIsDue(set)) {
                world.requested = null;
            }
        }
    }

    private void execute(Intent before, Action action) {
        switch (action) {
            case Action.SaveIntent(Intent next) ->
                withApi(() -> {
                    if (world.intent.epoch() == before.epoch()) {
                        world.intent = next;
                        world.trace("saved " + next);
                    }
                    intent = world.intent;
                    pending.clear();
                });
            case Action.Assign(Assignment assignment) -> {
                PodModel member = world.pod(assignment.podUid());
                if (member != null && world.reaches(this, member) && member.sidecar != null) {
                    // A frozen member finds it in its socket when it wakes.
                    member.take(assignment);
                }
            }
            case Action.Route(String podName) -> withApi(() -> world.routedTo = podName);
            case Action.Label(PodState pod, boolean master) ->
                withApi(() ->
                        Optional.ofNullable(world.pod(pod.host())).ifPresent(member -> member.labelledMaster = master));
        }
    }

    private void withApi(Runnable call) {
        if (world.reaches(this, World.API)) {
            call.run();
        }
    }
}
