package io.redisclusterplus.simulation;

import io.redisclusterplus.operator.decision.DataPlanBuilder;
import io.redisclusterplus.operator.decision.GroupSnapshot;
import io.redisclusterplus.wire.FailoverTimeout;
import java.util.OptionalInt;
import java.util.Random;

/** What people and their tools do to a group's spec and its objects. */
final class Changes {
    private final World world;
    private final Random random;
    private final Faults faults;

    Changes(World world, Faults faults) {
        this.world = world;
        this.faults = faults;
        random = world.random;
    }

    void changeTheSpecOrDeleteAPod() {
        switch (random.nextInt(9)) {
            case 0, 1 -> world.replicas = random.nextInt(4);
            case 2, 3 ->
                world.requested = PodModel.name(
                        faults.anyPod().map(pod -> pod.shard).orElse(OptionalInt.empty()), random.nextInt(4));
            case 4, 5 -> world.template = world.newId();
            case 6 -> world.timeout = new FailoverTimeout(1 + random.nextInt(2));
            default -> faults.anyPod().ifPresent(PodModel::delete);
        }
        world.trace("wanted: " + world.replicas + " replicas, template " + world.template + ", master "
                + world.requested + ", " + world.timeout);
    }

    void reshard(int shards) {
        world.plan = DataPlanBuilder.builder(world.plan).shards(shards).build();
        world.trace("wanted: " + shards + " shards");
    }

    /** Redis does not start in its pods. It is corrected within twenty seconds. */
    void breakTheTemplate() {
        String working = world.template;
        String broken = PodModel.BROKEN_TEMPLATE + world.newId();
        if (!working.startsWith(PodModel.BROKEN_TEMPLATE)) {
            world.template = broken;
            faults.until("a broken template", world.now() + random.nextInt(20_000), () -> {
                if (world.template.equals(broken)) {
                    world.template = random.nextBoolean() ? working : world.newId();
                }
            });
        }
    }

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
                faults.forAWhile("leaving no room for a fork on " + pod, () -> pod.lacksMemory = false);
            }
            case 5 -> damageAReplica(pod);
            default -> changeTheSpecOrDeleteAPod();
        }
    }

    void hibernate() {
        if (world.plan.volumes() && !world.hibernate) {
            world.hibernate = true;
            faults.until(
                    "hibernating", world.now() + World.TICK + random.nextInt(12_000), () -> world.hibernate = false);
        }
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
            faults.killRedis(pod);
        }
    }
}
