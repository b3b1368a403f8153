package io.redisclusterplus.simulation;

import io.redisclusterplus.operator.decision.DataPlan;
import io.redisclusterplus.sync.settings.GroupToken;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.PodContract;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** One seeded run: a group settles, suffers, is left to heal, and is checked for what it may have lost. */
final class Schedule {
    /** A member's next fill can be 30 seconds away, and a master's script is given 45 seconds to end. */
    static final int WRITES_RESUME_WITHIN = 50_000;

    private static final int HEALS_WITHIN = 120_000;
    private static final int SUFFERS_FOR = 8000;

    private final World world;
    private final Random random;
    private final Faults faults;
    private final Kind kind;
    private Set<Integer> oldKeys = Set.of();

    /** What a run may do to the group. The operators' troubles come on top of each. */
    enum Kind {
        PLANNED_CHANGES,
        ONE_MEMBER_LOST,
        CONTROL_PLANE_DOWN,
        ANYTHING,
        ANYTHING_TO_THE_MASTER,
        /** An import under losses, which is cut over once they are repaired. */
        IMPORT,
        /** Losses of members whose Redis is busy. */
        BUSY,
        /** A master that is busy, full or slow, and a replica that freezes. Nothing is lost or cut off. */
        BURDENED,
        /** One member runs a script that never ends, beside planned changes and the master's crash. */
        STUCK_SCRIPT,
        /** Redis crashes and saves, on RDB volumes. */
        CRASHES_AND_SAVES,
        /**
         * Hibernation, scaling to nothing, a lost status, damaged files and sources with no room. Both operators run.
         */
        ADMINISTRATION,
        /** Evictions, for over two minutes in which replicas cannot start. */
        DRAINS,
        /** The planned changes, and changes of the number of shards. */
        SHARDS_PLANNED_CHANGES,
        SHARDS_ONE_MEMBER_LOST,
        SHARDS_ADMINISTRATION,
        /** A shard is added, and crashes while it is given keys. */
        SHARDS_TARGET_CRASHES;

        boolean sharded() {
            return name().startsWith("SHARDS");
        }

        /** Its schedules take several times as long as the others. */
        boolean slow() {
            return sharded() || this == DRAINS;
        }

        boolean administered() {
            return this == ADMINISTRATION || this == SHARDS_ADMINISTRATION;
        }
    }

    Schedule(long seed, Kind kind, World.Sabotage sabotage, GroupToken token) {
        world = new World(seed, token);
        world.sabotage = sabotage;
        random = world.random;
        faults = new Faults(world);
        this.kind = kind;
    }

    void run() {
        try {
            describeTheGroup();
            awaitHealing();
            if (kind != Kind.CONTROL_PLANE_DOWN && random.nextInt(4) == 0) {
                idle();
            }
            suffer();
            world.afterMigrate = any -> {};
            if (kind == Kind.IMPORT) {
                world.plan = new DataPlan(
                        1,
                        world.plan.volumes(),
                        false,
                        new Assignment.Upstream(world.plan.upstream().address(), false, true));
                world.trace("cutting over");
            }
            long faultsEnded = world.now();
            await(() -> world.takesWritesAfter(faultsEnded + 1000), WRITES_RESUME_WITHIN, Invariant.WRITES_RESUME);
            world.pods.values().forEach(pod -> pod.redis.scriptSince = -1);
            awaitHealing();
            checkWhatIsKept();
            await(
                    () -> world.pods.values().stream().allMatch(pod -> pod.sidecar.hasWantedSettings()),
                    10_000,
                    Invariant.EVERY_SETTING_IS_THE_WANTED_ONE);
        } finally {
            world.scheduler.killAll();
        }
    }

    private void describeTheGroup() {
        world.replicas = switch (kind) {
            case PLANNED_CHANGES, ADMINISTRATION -> random.nextInt(4);
            case STUCK_SCRIPT -> 2 + random.nextInt(2);
            case CRASHES_AND_SAVES -> 1;
            default -> 1 + random.nextInt(kind.sharded() ? 2 : 3);
        };
        boolean volumes = kind == Kind.CRASHES_AND_SAVES || random.nextBoolean();
        world.aof = volumes && kind != Kind.CRASHES_AND_SAVES && !kind.sharded() && random.nextBoolean();
        world.savesOnStop = !kind.administered() || random.nextBoolean();
        world.checksVolumes = kind == Kind.CRASHES_AND_SAVES;
        Assignment.Upstream upstream = null;
        if (kind == Kind.IMPORT) {
            world.outside = new Host(world, "outside", new Host.Disk(false, false));
            world.outside.redis.becomeMaster();
            world.outside.redis.write(0);
            upstream = new Assignment.Upstream(new Address("outside", PodContract.REDIS_PORT), false, false);
        }
        world.plan = new DataPlan(kind.sharded() ? 2 + random.nextInt(2) : 1, volumes, false, upstream);
        world.trace(kind + " with " + world.replicas + " replicas, "
                + (world.aof ? "AOF" : volumes ? "RDB" : "no volumes"));
    }

    /** Members and voters slow down, so that the first faults strike an idle group. */
    private void idle() {
        long until = world.now() + 8000;
        world.clientsRestUntil = until + random.nextInt(4000);
        world.trace("the clients rest until " + world.clientsRestUntil + " ms");
        while (world.now() < until) {
            world.step();
        }
    }

    /** The one fault that some kinds are about. */
    private void strikeFirst() {
        PodModel master = world.pods.values().stream()
                .filter(pod -> pod.labelledMaster)
                .findFirst()
                .orElseThrow();
        if (kind == Kind.ONE_MEMBER_LOST || kind == Kind.SHARDS_ONE_MEMBER_LOST) {
            faults.lose(random.nextBoolean() ? master : faults.anyPod().orElseThrow());
        } else if (kind == Kind.STUCK_SCRIPT) {
            faults.runEndlessScript(
                    random.nextInt(4) == 0 ? master : faults.anyPod().orElseThrow());
        } else if (kind == Kind.SHARDS_TARGET_CRASHES) {
            oldKeys = Set.copyOf(world.confirmed);
            faults.crashATargetOfMoves();
        } else if (kind == Kind.DRAINS) {
            List.copyOf(world.pods.values()).stream()
                    .filter(pod -> pod != master && random.nextInt(5) > 0)
                    .forEach(faults::hang);
            if (random.nextInt(3) == 0) {
                master.delete();
            }
        }
    }

    private void suffer() {
        strikeFirst();
        int harmBefore = world.harm;
        long until = world.now()
                + SUFFERS_FOR
                        * switch (kind) {
                            case DRAINS -> 17;
                            case CRASHES_AND_SAVES -> 4;
                            default -> kind.administered() ? 2 : 1;
                        };
        while (faults.repairWhatIsDue() || world.now() < until) {
            if (world.now() < until && world.now() % World.TICK == 0) {
                disturb();
            }
            world.step();
            world.require(
                    kind != Kind.CONTROL_PLANE_DOWN || world.now() - world.lastWriteAt < World.TICK,
                    Invariant.DATA_OUTLIVES_THE_CONTROL_PLANE,
                    "a write was not taken");
            world.require(
                    kind != Kind.BURDENED || world.harm == harmBefore,
                    Invariant.THE_FENCE_DOES_NO_HARM,
                    "a client was closed or refused");
        }
    }

    /** What writes and saves do, whatever the faults are. */
    private void work() {
        if (kind == Kind.IMPORT) {
            world.outside.redis.write(-(int) world.now());
        }
        if (random.nextInt(kind == Kind.CRASHES_AND_SAVES ? 8 : 40) == 0) {
            faults.anyPod()
                    .filter(pod -> pod.redis.serving() && (pod.redis.isMaster() || pod.redis.upstream != null))
                    .ifPresent(pod -> pod.redis.save());
        }
        if ((kind == Kind.SHARDS_PLANNED_CHANGES || kind == Kind.ANYTHING) && random.nextInt(10) == 0) {
            faults.anyPod().ifPresent(faults::outrun);
        }
    }

    private void disturb() {
        work();
        if (random.nextInt(12) > 0) {
            return;
        }
        if (kind.administered()) {
            faults.anyPod().filter(any -> random.nextBoolean()).ifPresent(faults::administer);
        } else if (kind == Kind.DRAINS) {
            faults.anyPod().ifPresent(either(random.nextInt(25) == 0, faults::killSidecar, world.drains::evict));
            world.drains.checkThatStoppingPodsEnd();
        } else if (kind == Kind.CONTROL_PLANE_DOWN) {
            faults.stopTheControlPlane();
        } else if (random.nextInt(3) == 0 && kind != Kind.BURDENED) {
            faults.troubleAnOperator();
        } else {
            (kind == Kind.ANYTHING || kind == Kind.IMPORT || kind == Kind.CRASHES_AND_SAVES
                            ? faults.anyPod()
                            : world.master().or(faults::anyPod))
                    .ifPresent(this::strike);
        }
    }

    private void strike(PodModel victim) {
        int choice = random.nextInt(6);
        switch (kind) {
            case PLANNED_CHANGES -> faults.changeTheSpecOrDeleteAPod();
            case ANYTHING, ANYTHING_TO_THE_MASTER -> {
                switch (choice) {
                    case 0 -> faults.changeTheSpecOrDeleteAPod();
                    case 1 -> faults.cutFromSomebody(victim);
                    case 2 -> faults.bringToALimit(victim);
                    default -> faults.lose(victim);
                }
            }
            case IMPORT -> faults.lose(victim);
            case SHARDS_PLANNED_CHANGES ->
                either(choice < 2, any -> faults.reshard(), any -> faults.changeTheSpecOrDeleteAPod())
                        .accept(victim);
            case BURDENED -> faults.burden(victim);
            case BUSY -> either(choice < 3, faults::keepBusy, faults::lose).accept(victim);
            case STUCK_SCRIPT ->
                either(choice < 3, PodModel::delete, faults::killRedis).accept(victim);
            case CRASHES_AND_SAVES ->
                either(choice < 4, faults::cutFromSomebody, faults::killRedis).accept(victim);
            default -> world.trace("nothing more");
        }
    }

    private static Consumer<PodModel> either(boolean first, Consumer<PodModel> one, Consumer<PodModel> other) {
        return first ? one : other;
    }

    private void awaitHealing() {
        await(world::settled, HEALS_WITHIN, Invariant.THE_GROUP_HEALS);
    }

    private void await(BooleanSupplier condition, int limit, Invariant invariant) {
        long deadline = world.now() + limit;
        do {
            world.step();
        } while (world.now() < deadline && !(world.now() % World.TICK == 0 && condition.getAsBoolean()));
        world.require(
                condition.getAsBoolean(),
                invariant,
                "not within " + limit + " ms" + (world.now() < deadline ? "" : world.describe()));
    }

    private void checkWhatIsKept() {
        Set<Integer> kept = world.keys();
        switch (kind) {
            case PLANNED_CHANGES, BURDENED, DRAINS, SHARDS_PLANNED_CHANGES ->
                world.require(
                        kept.containsAll(world.acknowledged),
                        Invariant.PLANNED_CHANGES_LOSE_NOTHING,
                        "a write is gone");
            case ONE_MEMBER_LOST, SHARDS_ONE_MEMBER_LOST ->
                world.require(
                        kept.containsAll(world.confirmed),
                        Invariant.A_CONFIRMED_WRITE_SURVIVES_ONE_LOSS,
                        "a write is gone");
            case ADMINISTRATION, SHARDS_ADMINISTRATION -> {
                world.require(
                        kept.containsAll(world.acknowledged),
                        Invariant.THE_LAST_COPY_GOES_ONLY_ON_REQUEST,
                        "a write is gone");
                world.require(
                        !world.anyDiscarded,
                        Invariant.DISCARDED_WRITES_ARE_REPORTED,
                        "a loss was reported, and there was none");
            }
            case SHARDS_TARGET_CRASHES ->
                world.require(
                        kept.containsAll(oldKeys), Invariant.A_MOVED_KEY_SURVIVES_ONE_CRASH, "an old key is gone");
            case IMPORT ->
                world.require(
                        kept.containsAll(world.outside.redis.writes),
                        Invariant.AN_IMPORT_LOSES_NOTHING,
                        "a write is gone");
            default -> world.trace("its writes may be lost");
        }
    }
}
