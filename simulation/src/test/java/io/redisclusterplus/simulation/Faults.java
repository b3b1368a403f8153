package io.redisclusterplus.simulation;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * What can befall a group. Each fault is picked at random, and repaired within {@link #longestMillis}, or twenty
 * seconds for slow reads, unless it says otherwise.
 */
final class Faults {
    int longestMillis = 7000;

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

    /** No pod of that name gets an address. */
    void hang(String name, int millis) {
        world.drains.hanging.add(name);
        until("hanging " + name, world.now() + millis, () -> world.drains.hanging.remove(name));
    }

    /** Its pod is not ready meanwhile. */
    void killSidecar(PodModel pod) {
        pod.crashSidecar(true);
        forAWhile("killing the sidecar of " + pod, pod::restartWhatIsDown);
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
            case 2 -> cutThePower(pod);
            case 3 -> {
                pod.frozen = true;
                forAWhile("freezing " + pod, () -> pod.frozen = false);
            }
            default -> everyoneBut(pod).forEach(other -> cut(pod, other));
        }
    }

    private void cutThePower(PodModel pod) {
        pod.powerOff();
        forAWhile("cutting the power of " + pod, () -> {
            pod.powered = true;
            pod.restartWhatIsDown();
        });
    }

    /** The sidecar's state is not synced to disk, so it may be left empty or in part. */
    void cutThePowerAndDamageTheState(PodModel pod) {
        cutThePower(pod);
        String text = pod.state.read().orElse("");
        pod.state.text = text.substring(0, random.nextInt(2) * text.length() / 2);
    }

    /** A person deletes the pod of a node that is off for good, and the claim if the volume went with the node. */
    void loseTheNode(PodModel pod) {
        switch (random.nextInt(4)) {
            case 0 -> world.forceDelete(pod);
            case 1 -> {
                cutThePowerAndDamageTheState(pod);
                pod.disk.provenance.text = "{";
            }
            default -> {
                pod.powerOff();
                until("losing the node of " + pod, world.now() + random.nextInt(45_000), () -> {
                    world.forceDelete(pod);
                    if (random.nextBoolean()) {
                        world.volumes.remove(pod.name());
                    }
                });
            }
        }
    }

    /** The sidecar cannot save what it must remember, and may be killed meanwhile. */
    void fillTheStateFolder(PodModel pod) {
        pod.state.full = true;
        forAWhile("filling the state folder of " + pod, () -> pod.state.full = false);
        until("the sidecar of " + pod + " runs", world.now() + random.nextInt(8000), () -> {
            pod.crashSidecar(true);
            pod.restartWhatIsDown();
        });
    }

    /** Its sidecar goes on. */
    void freezeRedis(PodModel pod) {
        pod.redis.computingUntil = world.now() + random.nextInt(longestMillis);
        until("freezing Redis on " + pod, pod.redis.computingUntil, () -> {});
    }

    void killRedis(PodModel pod) {
        pod.killRedis();
        forAWhile("killing Redis on " + pod, pod::restartWhatIsDown);
    }

    /** Redis runs, and refuses some of what it is asked. */
    void bringToALimit(PodModel pod) {
        switch (random.nextInt(3)) {
            case 0 -> fillMemory(pod);
            case 1 -> leakConnections(pod);
            default -> failTheDisk(pod);
        }
    }

    void fillMemory(PodModel pod) {
        RedisModel redis = pod.redis;
        redis.outOfMemory = true;
        forAWhile("filling the memory of " + pod, () -> redis.outOfMemory = false);
    }

    void failTheDisk(PodModel pod) {
        pod.disk.failing = pod.disk.lasting && !pod.disk.aof;
        if (pod.redis.serving()) {
            pod.redis.reachASavePoint();
        }
        forAWhile("failing the disk of " + pod, () -> pod.disk.failing = false);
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
            case 1 -> fillMemory(master);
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

    void cut(Object one, Object other) {
        Set<Object> pair = Set.of(one, other);
        world.cuts.add(pair);
        forAWhile("cutting " + describe(one) + " from " + describe(other), () -> world.cuts.remove(pair));
    }

    private String describe(Object party) {
        return party instanceof OperatorModel operator
                ? "operator " + world.operators.indexOf(operator)
                : party.toString();
    }

    void forAWhile(String what, Runnable repair) {
        until(what, world.now() + World.TICK + random.nextInt(longestMillis), repair);
    }

    void until(String what, long at, Runnable repair) {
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
