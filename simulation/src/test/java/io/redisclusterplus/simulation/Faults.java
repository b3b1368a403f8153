package io.redisclusterplus.simulation;

import io.redisclusterplus.operator.decision.GroupSnapshot;
import io.redisclusterplus.wire.FailoverTimeout;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Random;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * What can befall a group. Each fault is picked at random, and repaired within seven seconds, or twenty for slow reads,
 * unless it says otherwise.
 */
final class Faults {
    private final World world;
    private final Random random;
    private final TreeMap<Long, List<Runnable>> repairs = new TreeMap<>();

    Faults(World world) {
        this.world = world;
        random = world.random;
    }

    /** Says whether any is still to come. */
    boolean repairWhatIsDue() {
        SortedMap<Long, List<Runnable>> due = repairs.headMap(world.now(), true);
        due.values().forEach(all -> all.forEach(Runnable::run));
        due.clear();
        return !repairs.isEmpty();
    }

    void changeTheSpecOrDeleteAPod() {
        switch (random.nextInt(9)) {
            case 0, 1 -> world.replicas = random.nextInt(4);
            case 2, 3 ->
                world.requested =
                        PodModel.name(anyPod().map(pod -> pod.shard).orElse(OptionalInt.empty()), random.nextInt(4));
            case 4, 5 -> world.template = world.newId();
            case 6 -> world.timeout = new FailoverTimeout(1 + random.nextInt(2));
            default -> anyPod().ifPresent(PodModel::delete);
        }
        world.trace("wanted: " + world.replicas + " replicas, template " + world.template + ", master "
                + world.requested + ", " + world.timeout);
    }

    /** What people and their tools do to a group's objects, beside changing its spec. */
    void administer(PodModel pod) {
        switch (random.nextInt(7)) {
            case 0, 1 -> hibernate();
            case 2 -> {
                world.trace("scaling the StatefulSets to nothing");
                world.statefulSets.replaceAll((shard, size) -> 0);
                world.pods.values().forEach(PodModel::delete);
            }
            case 3 -> loseTheStatus();
            case 4 -> {
                pod.lacksMemory = true;
                forAWhile("leaving no room for a fork on " + pod, () -> pod.lacksMemory = false);
            }
            case 5 -> damageAReplica(pod);
            default -> changeTheSpecOrDeleteAPod();
        }
    }

    private void hibernate() {
        if (world.plan.volumes() && !world.hibernate) {
            world.hibernate = true;
            until("hibernating", world.now() + World.TICK + random.nextInt(12_000), () -> world.hibernate = false);
        }
    }

    /** The pod is replaced by one that gets no address, for longer than the disruption budget waits for it. */
    void hang(PodModel pod) {
        world.drains.hanging.add(pod.name());
        pod.delete();
        until("hanging " + pod.name(), world.now() + 135_000, () -> world.drains.hanging.remove(pod.name()));
    }

    /** Its pod is not ready meanwhile. */
    void killSidecar(PodModel pod) {
        pod.crashSidecar(true);
        forAWhile("killing the sidecar of " + pod, pod::restartWhatIsDown);
    }

    /** As when a new resource adopts orphans. */
    private void loseTheStatus() {
        world.trace("losing the status");
        world.intent = GroupSnapshot.INITIAL_INTENT;
        world.operators.forEach(OperatorModel::restart);
    }

    private void damageAReplica(PodModel pod) {
        if (pod.disk.lasting && pod.files == null && !world.hibernate && world.settled() && !pod.redis.isMaster()) {
            pod.damageFiles();
            killRedis(pod);
        }
    }

    /** Adds a shard, and crashes a target once, just as it has been given keys. */
    void crashATargetOfMoves() {
        world.plan = world.plan.withShards(world.plan.shards() + 1);
        world.afterMigrate = target -> {
            if (random.nextInt(10) == 0) {
                world.afterMigrate = any -> {};
                killRedis(target);
            }
        };
    }

    /** Its link breaks, and the master's backlog moves past it. */
    void outrun(PodModel pod) {
        RedisModel master = pod.redis.upstream;
        if (master != null && master.isMaster() && master.offset > pod.redis.offset) {
            world.trace(pod + " falls off the backlog");
            pod.redis.upstream = null;
            master.backlogStart = master.offset + 1;
        }
    }

    void reshard() {
        world.plan = world.plan.withShards(2 + random.nextInt(3));
        world.trace("wanted: " + world.plan.shards() + " shards");
    }

    void troubleAnOperator() {
        OperatorModel operator = pick(world.operators);
        switch (random.nextInt(3)) {
            case 0 -> crash(operator);
            case 1 -> cut(operator, World.API);
            default -> {
                operator.pausedUntil = world.now() + random.nextInt(6000);
                until("pausing " + describe(operator), operator.pausedUntil, () -> {});
            }
        }
    }

    void stopTheControlPlane() {
        for (OperatorModel operator : world.operators) {
            if (random.nextBoolean()) {
                cut(operator, World.API);
            } else {
                crash(operator);
            }
        }
    }

    private void crash(OperatorModel operator) {
        operator.crash();
        forAWhile("crashing " + describe(operator), () -> operator.up = true);
    }

    /** A process, the node or the network. */
    void lose(PodModel pod) {
        switch (random.nextInt(5)) {
            case 0 -> killRedis(pod);
            case 1 -> killSidecar(pod);
            case 2 -> {
                pod.crashSidecar(false);
                pod.killRedis();
                pod.powered = false;
                forAWhile("cutting the power of " + pod, () -> {
                    pod.powered = true;
                    pod.restartWhatIsDown();
                });
            }
            case 3 -> {
                pod.frozen = true;
                forAWhile("freezing " + pod, () -> pod.frozen = false);
            }
            default -> everyoneBut(pod).forEach(other -> cut(pod, other));
        }
    }

    void killRedis(PodModel pod) {
        pod.killRedis();
        forAWhile("killing Redis on " + pod, pod::restartWhatIsDown);
    }

    /** Redis runs, and refuses some of what it is asked. */
    void bringToALimit(PodModel pod) {
        RedisModel redis = pod.redis;
        switch (random.nextInt(3)) {
            case 0 -> {
                redis.outOfMemory = true;
                forAWhile("filling the memory of " + pod, () -> redis.outOfMemory = false);
            }
            case 1 -> leakConnections(pod);
            default -> {
                pod.disk.failing = pod.disk.lasting && !pod.disk.aof;
                redis.save();
                forAWhile("failing the disk of " + pod, () -> pod.disk.failing = false);
            }
        }
    }

    private void leakConnections(PodModel pod) {
        RedisModel redis = pod.redis;
        redis.leak(Integer.MAX_VALUE);
        forAWhile("using up the clients of " + pod, () -> redis.leak(0));
    }

    /** What plain Redis would go on through, with every client. */
    void burden(PodModel master) {
        PodModel replica =
                pick(world.pods.values().stream().filter(pod -> pod != master).toList());
        switch (random.nextInt(6)) {
            case 0 -> leakConnections(master);
            case 1 -> {
                master.redis.outOfMemory = true;
                forAWhile("filling the memory of " + master, () -> master.redis.outOfMemory = false);
            }
            case 2 -> {
                master.redis.scriptSince = master.redis.scriptSince < 0 ? world.now() : master.redis.scriptSince;
                forAWhile("a script on " + master, () -> master.redis.scriptSince = -1);
            }
            case 3 -> {
                replica.frozen = true;
                forAWhile("freezing " + replica, () -> replica.frozen = false);
            }
            default -> keepBusy(master);
        }
    }

    /** One slow command, or a client that repeats one. */
    void keepBusy(PodModel pod) {
        if (random.nextInt(3) == 0) {
            pod.redis.computingUntil = world.now() + random.nextInt(6000);
            until("a slow command on " + pod, pod.redis.computingUntil, () -> {});
        } else {
            RedisModel redis = pod.redis;
            redis.slowReadMillis = random.nextBoolean() ? Scheduler.STEP_MILLIS : 100 + random.nextInt(1400);
            until(
                    "reads of " + redis.slowReadMillis + " ms on " + pod,
                    world.now() + 5000 + random.nextInt(15_000),
                    () -> redis.slowReadMillis = 0);
        }
    }

    /** Nobody repairs this, so the others must do without the member. */
    void runEndlessScript(PodModel pod) {
        pod.redis.scriptSince = world.now();
        world.trace("an endless script on " + pod);
    }

    void cutFromSomebody(PodModel pod) {
        cut(pod, pick(everyoneBut(pod)));
    }

    private void cut(Object one, Object other) {
        Set<Object> pair = Set.of(one, other);
        world.cuts.add(pair);
        forAWhile("cutting " + describe(one) + " from " + describe(other), () -> world.cuts.remove(pair));
    }

    private String describe(Object party) {
        return party instanceof OperatorModel operator
                ? "operator " + world.operators.indexOf(operator)
                : party.toString();
    }

    private void forAWhile(String what, Runnable repair) {
        until(what, world.now() + World.TICK + random.nextInt(7000), repair);
    }

    private void until(String what, long at, Runnable repair) {
        world.trace(what + " until " + at);
        repairs.computeIfAbsent(at, time -> new ArrayList<>()).add(repair);
    }

    private List<Object> everyoneBut(PodModel pod) {
        return Stream.<Stream<?>>of(world.pods.values().stream(), world.operators.stream(), Stream.of(World.API))
                .<Object>flatMap(parties -> parties)
                .filter(party -> party != pod)
                .toList();
    }

    Optional<PodModel> anyPod() {
        return world.pods.isEmpty() ? Optional.empty() : Optional.of(pick(List.copyOf(world.pods.values())));
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
