package io.redisclusterplus.simulation;

import io.redisclusterplus.wire.PodContract;
import java.util.List;
import java.util.OptionalInt;

/** What people do to a group on purpose. None of it may lose a write. */
final class ChangePlots {
    private ChangePlots() {}

    /** Scaling, switchovers, updates and deleted pods. With shards, also resharding and lagging replicas. */
    static class Planned extends Plot {
        Planned(World world) {
            super(world);
        }

        @Override
        void describeTheGroup() {
            super.describeTheGroup();
            world.replicas = world.sharded() ? world.replicas : random.nextInt(4);
        }

        @Override
        void work() {
            super.work();
            if (world.sharded() && random.nextInt(10) == 0) {
                faults.anyPod().ifPresent(faults::outrun);
            }
        }

        @Override
        void strike(PodModel victim) {
            if (world.sharded() && random.nextInt(3) == 0) {
                changes.reshard(2 + random.nextInt(3));
            } else {
                changes.changeTheSpecOrDeleteAPod();
            }
        }

        @Override
        void checkWhatIsKept() {
            requireKept(world.acknowledged, Invariant.PLANNED_CHANGES_LOSE_NOTHING);
        }
    }

    /** More replicas than may vote, more data than a table holds, and more masters than a voter remembers. */
    static final class LargeGroup extends Planned {
        LargeGroup(World world) {
            super(world);
        }

        @Override
        void describeTheGroup() {
            super.describeTheGroup();
            world.nodes = random.nextBoolean() ? 2 : world.nodes;
            world.tablesSlide = true;
            world.redis70 = random.nextBoolean();
        }

        @Override
        void strikeFirst() {
            world.replicas = 5 + random.nextInt(4);
        }

        @Override
        int millis() {
            return 4 * USUAL_MILLIS;
        }

        @Override
        void disturb() {
            world.requested = PodModel.name(OptionalInt.empty(), random.nextInt(world.replicas));
        }
    }

    /** Changes of memory and of the template, one of which makes pods that do not start until it is corrected. */
    static final class Rollouts extends Planned {
        Rollouts(World world) {
            super(world);
        }

        @Override
        int millis() {
            return 2 * USUAL_MILLIS;
        }

        @Override
        void strike(PodModel victim) {
            switch (random.nextInt(6)) {
                case 0 -> changes.breakTheTemplate();
                case 1 -> world.template = world.newId();
                default -> world.resizing.want(1 + random.nextInt(4));
            }
        }

        @Override
        void checkEachStep() {
            world.require(
                    world.pods.values().stream().anyMatch(pod -> pod.redis.serving() && pod.redis.hasKeys()),
                    Invariant.A_BROKEN_TEMPLATE_LEAVES_THE_DATA_SERVED,
                    "no member has the data");
        }
    }

    /** Fewer shards or more, while masters hand over, or have no room for the slots. */
    static final class Resharding extends Planned {
        Resharding(World world) {
            super(world);
        }

        @Override
        int replicas() {
            return random.nextInt(2);
        }

        @Override
        void strikeFirst() {
            if (random.nextInt(3) == 0) {
                world.pods.values().forEach(faults::fillMemory);
            }
            changes.reshard(world.plan.shards() == 2 ? 3 : 2);
        }

        @Override
        void strike(PodModel victim) {
            if (random.nextBoolean()) {
                world.requested = victim.name();
            } else if (random.nextBoolean()) {
                victim.delete();
            }
        }
    }

    /**
     * Hibernation, scaling to nothing, a lost status, damaged files and sources with no room. Both operators run.
     */
    static class Administration extends Plot {
        Administration(World world) {
            super(world);
        }

        @Override
        void describeTheGroup() {
            super.describeTheGroup();
            world.replicas = world.sharded() ? world.replicas : random.nextInt(4);
            world.savesOnStop = random.nextBoolean();
        }

        @Override
        int millis() {
            return 2 * USUAL_MILLIS;
        }

        @Override
        void disturb() {
            faults.anyPod().filter(any -> random.nextBoolean()).ifPresent(changes::administer);
        }

        @Override
        void checkWhatIsKept() {
            requireKept(world.acknowledged, Invariant.THE_LAST_COPY_GOES_ONLY_ON_REQUEST);
            world.require(
                    !world.anyDiscarded,
                    Invariant.DISCARDED_WRITES_ARE_REPORTED,
                    "a loss was reported, and there was none");
        }
    }

    /** Hibernation and switchovers, on volumes that cannot be written for a while. */
    static final class FailingDisks extends Administration {
        FailingDisks(World world) {
            super(world);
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
        void disturb() {
            faults.anyPod().ifPresent(pod -> {
                switch (random.nextInt(5)) {
                    case 0 -> changes.hibernate();
                    case 1 -> world.requested = pod.name();
                    default -> faults.failTheDisk(pod);
                }
            });
        }
    }

    /** Evictions, for over two minutes in which replicas cannot start. */
    static final class Draining extends Plot {
        Draining(World world) {
            super(world);
        }

        @Override
        void strikeFirst() {
            PodModel master = labelledMaster();
            for (PodModel pod : List.copyOf(world.pods.values())) {
                if (pod != master && random.nextInt(5) > 0) {
                    pod.delete();
                    // For longer than the disruption budget waits for it.
                    faults.hang(pod.name(), 135_000);
                }
            }
            if (random.nextInt(3) == 0) {
                master.delete();
            }
        }

        @Override
        int millis() {
            return 17 * USUAL_MILLIS;
        }

        @Override
        void disturb() {
            // A stopping pod whose sidecar dies has no preStop hook left, so that is a crash and no drain.
            faults.anyPod()
                    .filter(pod -> !pod.terminating)
                    .ifPresent(random.nextInt(25) == 0 ? faults::killSidecar : world.drains::evict);
            world.drains.checkThatStoppingPodsEnd();
        }

        @Override
        void checkWhatIsKept() {
            requireKept(world.acknowledged, Invariant.PLANNED_CHANGES_LOSE_NOTHING);
        }
    }

    /** The only replica runs a script that never ends, and its pod or the master's is deleted. */
    static final class StuckSuccessor extends Plot {
        StuckSuccessor(World world) {
            super(world);
        }

        @Override
        int replicas() {
            return 1;
        }

        @Override
        void strikeFirst() {
            world.pods.values().stream().filter(pod -> !pod.labelledMaster).forEach(faults::runEndlessScript);
            faults.anyPod().ifPresent(PodModel::delete);
        }

        @Override
        int millis() {
            return (int) PodContract.LONGEST_SCRIPT.toMillis() + 3 * USUAL_MILLIS;
        }

        @Override
        void disturb() {
            world.drains.checkThatStoppingPodsEnd();
        }

        @Override
        void checkWhatIsKept() {
            requireKept(world.acknowledged, Invariant.PLANNED_CHANGES_LOSE_NOTHING);
        }
    }
}
