package io.redisclusterplus.simulation;

import io.redisclusterplus.operator.decision.DataPlan;
import java.util.Collection;
import java.util.Optional;
import java.util.Random;

/** What one kind of {@link Schedule} does to a group, and what it expects to be kept. */
abstract class Plot {
    static final int USUAL_MILLIS = 8000;

    final World world;
    final Random random;
    final Faults faults;
    final Changes changes;

    private boolean sharded;

    Plot(World world) {
        this.world = world;
        random = world.random;
        faults = new Faults(world);
        changes = new Changes(world, faults);
    }

    /** The same, for a group of two or three shards. */
    final Plot withShards() {
        sharded = true;
        return this;
    }

    int replicas() {
        return 1 + random.nextInt(sharded ? 2 : 3);
    }

    boolean volumes() {
        return random.nextBoolean();
    }

    boolean aof() {
        return random.nextBoolean();
    }

    void describeTheGroup() {
        world.replicas = replicas();
        boolean volumes = volumes();
        world.aof = volumes && aof();
        world.plan = new DataPlan(sharded ? 2 + random.nextInt(2) : 1, volumes, false, null);
    }

    /** Otherwise the faults begin before there is a pod. */
    boolean settlesFirst() {
        return true;
    }

    boolean mayBeIdle() {
        return true;
    }

    /** The one fault that some kinds are about. */
    void strikeFirst() {}

    /** For how long new faults come. */
    int millis() {
        return USUAL_MILLIS;
    }

    /** What happens on every tick, whatever the faults are. */
    void work() {
        saveOnOneTickIn(40);
    }

    final void saveOnOneTickIn(int ticks) {
        if (random.nextInt(ticks) == 0) {
            faults.anyPod()
                    .filter(pod -> pod.redis.serving() && (pod.redis.isMaster() || pod.redis.upstream != null))
                    .ifPresent(pod -> pod.redis.save());
        }
    }

    /** About once a second. The operators' troubles come on top of the members'. */
    void disturb() {
        if (random.nextInt(3) == 0) {
            faults.troubleAnOperator();
        } else {
            victim().ifPresent(this::strike);
        }
    }

    Optional<PodModel> victim() {
        return world.master().or(faults::anyPod);
    }

    void strike(PodModel victim) {}

    void checkEachStep() {}

    /** When every fault has been repaired. */
    void conclude() {}

    /** When the group has healed. Unless a kind says otherwise, its writes may be lost. */
    void checkWhatIsKept() {}

    final void requireKept(Collection<Integer> keys, Invariant invariant) {
        world.require(world.keys().containsAll(keys), invariant, "a write is gone");
    }

    /** With shards, the first shard's. */
    final PodModel labelledMaster() {
        return world.pods.values().stream()
                .filter(pod -> pod.labelledMaster)
                .findFirst()
                .orElseThrow();
    }

    final PodModel masterOrAnother() {
        return random.nextBoolean() ? labelledMaster() : faults.anyPod().orElseThrow();
    }
}
