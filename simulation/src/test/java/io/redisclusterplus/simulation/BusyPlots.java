package io.redisclusterplus.simulation;

/** A Redis that runs, and is slow to answer or does not. */
final class BusyPlots {
    private BusyPlots() {}

    /** Losses of members whose Redis is busy. */
    static final class Losses extends Plot {
        Losses(World world) {
            super(world);
        }

        @Override
        void strike(PodModel victim) {
            if (random.nextBoolean()) {
                faults.keepBusy(victim);
            } else {
                faults.lose(victim);
            }
        }
    }

    /** A master that is busy, full or slow, and a replica that freezes. Nothing is lost or cut off. */
    static final class Burdened extends Plot {
        private int harmBefore;

        Burdened(World world) {
            super(world);
        }

        @Override
        void strikeFirst() {
            harmBefore = world.harm;
        }

        @Override
        void disturb() {
            victim().ifPresent(faults::burden);
        }

        @Override
        void checkEachStep() {
            world.require(world.harm == harmBefore, Invariant.THE_FENCE_DOES_NO_HARM, "a client was closed or refused");
        }

        @Override
        void checkWhatIsKept() {
            requireKept(world.acknowledged, Invariant.PLANNED_CHANGES_LOSE_NOTHING);
        }
    }

    /** One member runs a script that never ends, beside planned changes and the master's crash. */
    static final class StuckScript extends Plot {
        StuckScript(World world) {
            super(world);
        }

        @Override
        int replicas() {
            return 2 + random.nextInt(2);
        }

        @Override
        void strikeFirst() {
            faults.runEndlessScript(
                    random.nextInt(4) == 0 ? labelledMaster() : faults.anyPod().orElseThrow());
        }

        @Override
        void strike(PodModel victim) {
            if (random.nextBoolean()) {
                victim.delete();
            } else {
                faults.killRedis(victim);
            }
        }
    }
}
