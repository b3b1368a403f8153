package io.redisclusterplus.operator.simulation;

import io.redisclusterplus.api.Intent;
import io.redisclusterplus.operator.decision.Action;
import io.redisclusterplus.operator.decision.DataPlan;
import io.redisclusterplus.operator.decision.Decider;
import io.redisclusterplus.operator.decision.GroupSnapshot;
import io.redisclusterplus.operator.decision.MemberState;
import io.redisclusterplus.operator.decision.PodState;
import io.redisclusterplus.operator.decision.Rollout;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.MemberReport;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** An operator pod around the real decision code, with caches that lag and actions that come late. */
final class SimOperator {
    boolean up = true;
    long pausedUntil;

    private final World world;
    private final Map<String, MemberReport> reports = new HashMap<>();
    private final Map<String, Long> heardAt = new HashMap<>();
    private final Deque<Runnable> pending = new ArrayDeque<>();
    private Intent intent = GroupSnapshot.INITIAL_INTENT;
    private List<PodState> pods = List.of();
    private int replicas;
    private String requested;
    private String routedTo = "";
    private String template = "";

    SimOperator(World world) {
        this.world = world;
    }

    void crash() {
        up = false;
        reports.clear();
        heardAt.clear();
        pending.clear();
        pods = null;
    }

    void tick(boolean leading) {
        if (!up || world.now < pausedUntil) {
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
        requested = world.requested;
        routedTo = world.routedTo;
        template = world.template;
    }

    private void hearMembers() {
        for (PodState pod : pods) {
            heardAt.putIfAbsent(pod.uid(), world.now);
            SimMember member = world.at(pod.host());
            if (member != null && member.answers() && world.reaches(this, member) && world.random.nextInt(6) > 0) {
                reports.put(pod.uid(), member.report());
                heardAt.put(pod.uid(), world.now);
            }
        }
    }

    private void decide(boolean leading) {
        List<MemberState> members = pods.stream()
                .map(pod -> new MemberState(
                        pod,
                        reports.get(pod.uid()),
                        Duration.ofMillis(world.now - heardAt.get(pod.uid())),
                        SimMember.TUNING))
                .toList();
        GroupSnapshot group = new GroupSnapshot(
                replicas, intent, members, requested, routedTo, leading, new DataPlan(1, false, false, null));
        for (Action action : Decider.decide(group, World.instant(world.now))) {
            pending.add(() -> execute(group.intent(), action));
        }
        if (leading && world.now % 300 == 0) {
            String seenTemplate = template;
            pending.add(() -> withApi(() -> {
                world.size = Rollout.pods(group);
                if (seenTemplate.equals(world.template)) {
                    Rollout.toReplace(group).forEach(pod -> world.delete(world.at(pod.host())));
                }
                if (group.requested() != null && group.master().isPresent() && !Rollout.requestIsDue(group)) {
                    world.requested = null;
                }
            }));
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
                SimMember member = world.at(assignment.podUid());
                if (member != null && world.reaches(this, member) && member.powered && member.sidecarUp) {
                    // A frozen member finds it in its socket when it wakes.
                    member.take(assignment);
                }
            }
            case Action.Route(String podName) -> withApi(() -> world.routedTo = podName);
            case Action.Label(PodState pod, boolean master) ->
                withApi(() ->
                        Optional.ofNullable(world.at(pod.host())).ifPresent(member -> member.labelledMaster = master));
        }
    }

    private void withApi(Runnable call) {
        if (world.reaches(this, World.API)) {
            call.run();
        }
    }
}
