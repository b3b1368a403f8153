package io.redisclusterplus.simulation;

import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Members that crash, freeze, are cut off or never come back. */
final class LossPlots {
    private LossPlots() {}

    /** One member, for a few seconds. */
    static class OneMember extends Plot {
        OneMember(World world) {
            super(world);
        }

        @Override
        void strikeFirst() {
            faults.lose(masterOrAnother());
        }

        @Override
        void checkWhatIsKept() {
            requireKept(world.confirmed, Invariant.A_CONFIRMED_WRITE_SURVIVES_ONE_LOSS);
        }
    }

    /** One member's node is lost for good or comes back with damaged files, or its pod is deleted by force. */
    static final class OneNode extends OneMember {
        OneNode(World world) {
            super(world);
        }

        @Override
        void strikeFirst() {
            faults.loseTheNode(masterOrAnother());
        }
    }

    /** Any number of losses, limits and planned changes, of any member. */
    static class Anything extends Plot {
        Anything(World world) {
            super(world);
        }

        @Override
        void work() {
            super.work();
            if (random.nextInt(10) == 0) {
                faults.anyPod().ifPresent(faults::outrun);
            }
        }

        @Override
        Optional<PodModel> victim() {
            return faults.anyPod();
        }

        @Override
        void strike(PodModel victim) {
            switch (random.nextInt(6)) {
                case 0 -> changes.changeTheSpecOrDeleteAPod();
                case 1 -> faults.cutFromSomebody(victim);
                case 2 -> faults.bringToALimit(victim);
                default -> faults.lose(victim);
            }
        }
    }

    static final class AnythingToTheMaster extends Anything {
        AnythingToTheMaster(World world) {
            super(world);
        }

        @Override
        void work() {
            saveOnOneTickIn(40);
        }

        @Override
        Optional<PodModel> victim() {
            return world.master().or(faults::anyPod);
        }
    }

    /** Faults of up to a minute, which outlast the patience of every timer. */
    static final class LongOutages extends Plot {
        LongOutages(World world) {
            super(world);
            faults.longestMillis = 60_000;
        }

        @Override
        Optional<PodModel> victim() {
            return random.nextBoolean() ? super.victim() : faults.anyPod();
        }

        @Override
        void strike(PodModel victim) {
            switch (random.nextInt(9)) {
                case 0 -> faults.cut(victim, World.API);
                case 1 -> faults.cutFromSomebody(victim);
                case 2 -> faults.freezeRedis(victim);
                case 3 -> faults.stopTheControlPlane();
                case 4 -> faults.fillTheStateFolder(victim);
                case 5, 6 -> changes.changeTheSpecOrDeleteAPod();
                default -> faults.lose(victim);
            }
        }
    }

    /** Redis crashes and saves, on RDB volumes. */
    static final class CrashesAndSaves extends Plot {
        CrashesAndSaves(World world) {
            super(world);
            world.checksVolumes = true;
        }

        @Override
        int replicas() {
            return 1;
        }

        @Override
        boolean volumes() {
            return true;
        }

        @Override
        boolean aof() {
            return false;
        }

        @Override
        int millis() {
            return 4 * USUAL_MILLIS;
        }

        @Override
        void work() {
            saveOnOneTickIn(8);
        }

        @Override
        Optional<PodModel> victim() {
            return faults.anyPod();
        }

        @Override
        void strike(PodModel victim) {
            if (random.nextInt(6) < 4) {
                faults.cutFromSomebody(victim);
            } else {
                faults.killRedis(victim);
            }
        }
    }

    /**
     * The group, or one shard, loses all its members at once. One of their volumes may be damaged, or stay away for
     * longer than it is waited for.
     */
    static final class EveryMember extends Plot {
        private static final int AWAY_FOR = 330_000;

        private final Set<Integer> onEveryVolume = new HashSet<>();

        EveryMember(World world) {
            super(world);
        }

        @Override
        boolean volumes() {
            return random.nextInt(3) > 0;
        }

        @Override
        void strikeFirst() {
            PodModel one = masterOrAnother();
            List<PodModel> members = world.pods.values().stream()
                    .filter(pod -> pod.shard.equals(one.shard))
                    .toList();
            onEveryVolume.addAll(one.redis.writes);
            for (PodModel pod : members) {
                pod.redis.save();
                onEveryVolume.retainAll(pod.redis.writes);
            }
            int fate = world.plan.volumes() ? random.nextInt(world.sharded() ? 12 : 6) : -1;
            if (fate == 0) {
                faults.hang(one.name(), AWAY_FOR);
            } else if (fate == 1 && !world.sharded()) {
                one.damageFiles();
                faults.until("nobody mending the files of " + one, world.now() + AWAY_FOR, () -> {});
            }
            for (PodModel pod : members) {
                if ((fate == 0 && pod == one) || random.nextBoolean()) {
                    world.forceDelete(pod);
                } else {
                    faults.cutThePowerAndDamageTheState(pod);
                }
            }
        }

        @Override
        void checkWhatIsKept() {
            if (world.plan.volumes()) {
                requireKept(onEveryVolume, Invariant.SAVED_WRITES_SURVIVE_A_RESTART);
            }
            world.require(
                    world.plan.volumes() == (world.intent.dataLostAt() == null),
                    Invariant.AN_EMPTY_START_IS_REPORTED,
                    "the data was lost at " + world.intent.dataLostAt());
        }
    }

    /** A shard is added, and crashes while it is given keys. */
    static final class TargetOfMoves extends Plot {
        private Set<Integer> oldKeys;

        TargetOfMoves(World world) {
            super(world);
        }

        @Override
        void strikeFirst() {
            oldKeys = Set.copyOf(world.confirmed);
            changes.reshard(world.plan.shards() + 1);
            world.afterMigrate = target -> {
                if (random.nextInt(10) == 0) {
                    conclude();
                    faults.killRedis(target);
                }
            };
        }

        @Override
        void conclude() {
            world.afterMigrate = any -> {};
        }

        @Override
        void checkWhatIsKept() {
            requireKept(oldKeys, Invariant.A_MOVED_KEY_SURVIVES_ONE_CRASH);
        }
    }

    /** No member, but the operators or the API server. */
    static final class ControlPlaneDown extends Plot {
        ControlPlaneDown(World world) {
            super(world);
        }

        @Override
        boolean mayBeIdle() {
            return false;
        }

        @Override
        void disturb() {
            faults.stopTheControlPlane();
        }

        @Override
        void checkEachStep() {
            world.require(
                    world.now() - world.lastWriteAt < World.TICK,
                    Invariant.DATA_OUTLIVES_THE_CONTROL_PLANE,
                    "a write was not taken");
        }
    }
}
