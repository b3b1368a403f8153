package io.redisclusterplus.simulation;

import io.redisclusterplus.operator.decision.DataPlan;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.PodContract;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;

/** How a group comes by its first data. */
final class StartPlots {
    private StartPlots() {}

    /** Faults from before the first pod. That pod may hang, and the first template may not work. */
    static class Troubled extends Plot {
        Troubled(World world) {
            super(world);
        }

        @Override
        boolean settlesFirst() {
            return false;
        }

        @Override
        void strikeFirst() {
            switch (random.nextInt(5)) {
                case 0 ->
                    faults.hang(PodModel.name(world.sharded() ? OptionalInt.of(0) : OptionalInt.empty(), 0), 35_000);
                case 1 -> changes.breakTheTemplate();
                default -> world.tablesSlide = random.nextBoolean();
            }
        }

        @Override
        void strike(PodModel victim) {
            if (random.nextInt(4) == 0) {
                victim.delete();
            } else {
                faults.lose(victim);
            }
        }
    }

    /** The same, for a group that is to start from a backup. A claim that was made by hand may be in the way. */
    static final class Restore extends Troubled {
        private static final int STRAY_KEY = -1;

        Restore(World world) {
            super(world);
        }

        @Override
        void describeTheGroup() {
            super.describeTheGroup();
            world.plan = new DataPlan(world.plan.shards(), world.plan.volumes(), true, null);
        }

        @Override
        void strikeFirst() {
            if (world.sharded() || !world.plan.volumes() || random.nextInt(3) > 0) {
                super.strikeFirst();
                return;
            }
            Host.Disk claim = new Host.Disk(true, world.aof);
            claim.shard = OptionalInt.empty();
            claim.saved = new RedisModel.Saved(List.of(STRAY_KEY), null, 0, 0);
            String name = PodModel.name(claim.shard, 0);
            world.volumes.put(name, claim);
            world.trace("a claim with data for " + name);
        }

        /** A person deletes a claim that holds the restore up, as the status asks. It may have the backup itself. */
        @Override
        void conclude() {
            String name = PodModel.name(OptionalInt.empty(), 0);
            if (world.intent.epoch() == 0 && world.volumes.containsKey(name)) {
                Optional.ofNullable(world.pods.get(name)).ifPresent(world::forceDelete);
                world.volumes.remove(name);
            }
        }

        /** Once the group has had a master, the only copy can be lost like any other. */
        @Override
        void checkWhatIsKept() {
            world.require(
                    !world.keys().contains(STRAY_KEY), Invariant.A_RESTORE_SERVES_ITS_BACKUP, "it has a claim's data");
            if (world.intent.dataLostAt() == null) {
                requireKept(RestoreJob.KEYS, Invariant.A_RESTORE_SERVES_ITS_BACKUP);
            }
        }
    }

    /** An import under losses, which is cut over once they are repaired. */
    static class Import extends Plot {
        private static final Address OUTSIDE = new Address("outside", PodContract.REDIS_PORT);

        Import(World world) {
            super(world);
        }

        @Override
        void describeTheGroup() {
            super.describeTheGroup();
            world.outside = new Host(world, OUTSIDE.host(), new Host.Disk(false, false));
            world.outside.redis.becomeMaster();
            world.outside.redis.write(0);
            importFrom(new Assignment.Upstream(OUTSIDE, false, false));
        }

        final void importFrom(Assignment.Upstream upstream) {
            world.plan = new DataPlan(1, world.plan.volumes(), false, upstream);
            world.trace("importing from " + upstream);
        }

        @Override
        void work() {
            if (world.plan.upstream() != null && !world.plan.upstream().cuttingOver()) {
                world.outside.redis.write(-(int) world.now());
            }
            super.work();
        }

        @Override
        Optional<PodModel> victim() {
            return faults.anyPod();
        }

        @Override
        void strike(PodModel victim) {
            faults.lose(victim);
        }

        @Override
        void conclude() {
            importFrom(new Assignment.Upstream(OUTSIDE, false, true));
        }

        @Override
        void checkWhatIsKept() {
            requireKept(world.outside.redis.writes, Invariant.AN_IMPORT_LOSES_NOTHING);
        }
    }

    /** The cut-over is asked for before the group has its copy, and the spec changes meanwhile. */
    static final class EarlyCutOver extends Import {
        EarlyCutOver(World world) {
            super(world);
        }

        /** An AOF names no history. One whose pod stops before the sidecar has noted that is held for a person. */
        @Override
        boolean aof() {
            return false;
        }

        @Override
        boolean settlesFirst() {
            return false;
        }

        @Override
        void strikeFirst() {
            faults.until("the cut-over", world.now() + random.nextInt(3) * random.nextInt(4000), this::conclude);
        }

        @Override
        void strike(PodModel victim) {
            switch (random.nextInt(4)) {
                case 0 -> world.template = world.newId();
                case 1 -> faults.cut(victim, world.outside);
                case 2 -> faults.keepBusy(victim);
                default -> victim.delete();
            }
        }
    }

    /** The outside Redis is lost, and the import is taken out of the spec. The group keeps what its master had. */
    static final class AbandonedImport extends Import {
        private List<Integer> copied;

        AbandonedImport(World world) {
            super(world);
        }

        @Override
        void strikeFirst() {
            copied = List.copyOf(world.outside.redis.writes);
            world.outside.powered = false;
            faults.forAWhile("an import that nobody ends", this::conclude);
        }

        @Override
        void strike(PodModel victim) {
            faults.cutFromSomebody(victim);
        }

        @Override
        void conclude() {
            importFrom(null);
        }

        @Override
        void checkWhatIsKept() {
            requireKept(copied, Invariant.AN_IMPORT_LOSES_NOTHING);
        }
    }
}
