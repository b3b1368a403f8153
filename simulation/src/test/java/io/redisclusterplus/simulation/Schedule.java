package io.redisclusterplus.simulation;

import io.redisclusterplus.sync.settings.GroupToken;
import java.util.Random;
import java.util.function.BooleanSupplier;
import java.util.function.Function;

/** One seeded run: a group settles, suffers, is left to heal, and is checked for what it may have lost. */
final class Schedule {
    /** A member's next fill can be 30 seconds away, and a master's script is given 45 seconds to end. */
    static final int WRITES_RESUME_WITHIN = 50_000;

    private static final int HEALS_WITHIN = 120_000;

    private final World world;
    private final Random random;
    private final Kind kind;
    private final Plot plot;

    /** What a run may do to the group. Those whose schedules take longer get fewer of them. */
    enum Kind {
        PLANNED_CHANGES(1, ChangePlots.Planned::new),
        ROLLOUTS(2, ChangePlots.Rollouts::new),
        LARGE_GROUP(10, ChangePlots.LargeGroup::new),
        ADMINISTRATION(1, ChangePlots.Administration::new),
        FAILING_DISKS(2, ChangePlots.FailingDisks::new),
        DRAINS(5, ChangePlots.Draining::new),
        STUCK_SUCCESSOR(5, ChangePlots.StuckSuccessor::new),
        ONE_MEMBER_LOST(1, LossPlots.OneMember::new),
        ONE_NODE_LOST(2, LossPlots.OneNode::new),
        EVERY_MEMBER_LOST(2, LossPlots.EveryMember::new),
        CONTROL_PLANE_DOWN(1, LossPlots.ControlPlaneDown::new),
        ANYTHING(1, LossPlots.Anything::new),
        ANYTHING_TO_THE_MASTER(1, LossPlots.AnythingToTheMaster::new),
        LONG_OUTAGES(1, LossPlots.LongOutages::new),
        CRASHES_AND_SAVES(1, LossPlots.CrashesAndSaves::new),
        BUSY(1, BusyPlots.Losses::new),
        BURDENED(1, BusyPlots.Burdened::new),
        STUCK_SCRIPT(1, BusyPlots.StuckScript::new),
        TROUBLED_START(2, StartPlots.Troubled::new),
        RESTORE(2, StartPlots.Restore::new),
        IMPORT(1, StartPlots.Import::new),
        EARLY_CUT_OVER(2, StartPlots.EarlyCutOver::new),
        ABANDONED_IMPORT(5, StartPlots.AbandonedImport::new),
        SHARDS_PLANNED_CHANGES(5, ChangePlots.Planned::new),
        SHARDS_ROLLOUTS(15, ChangePlots.Rollouts::new),
        SHARDS_RESHARDING(5, ChangePlots.Resharding::new),
        SHARDS_ADMINISTRATION(5, ChangePlots.Administration::new),
        SHARDS_FAILING_DISKS(10, ChangePlots.FailingDisks::new),
        SHARDS_ONE_MEMBER_LOST(5, LossPlots.OneMember::new),
        SHARDS_ONE_NODE_LOST(10, LossPlots.OneNode::new),
        SHARDS_EVERY_MEMBER_LOST(5, LossPlots.EveryMember::new),
        SHARDS_LONG_OUTAGES(10, LossPlots.LongOutages::new),
        SHARDS_TARGET_CRASHES(5, LossPlots.TargetOfMoves::new),
        SHARDS_RESTORE(5, StartPlots.Restore::new);

        private final int cost;
        private final Function<World, Plot> plot;

        Kind(int cost, Function<World, Plot> plot) {
            this.cost = cost;
            this.plot = plot;
        }

        /** How many schedules it gets when the quickest kinds get that many. */
        int share(int schedules) {
            return Math.ceilDiv(schedules, cost);
        }

        private Plot in(World world) {
            return name().startsWith("SHARDS") ? plot.apply(world).withShards() : plot.apply(world);
        }
    }

    Schedule(long seed, Kind kind, World.Sabotage sabotage, GroupToken token) {
        world = new World(seed, token);
        world.sabotage = sabotage;
        random = world.random;
        this.kind = kind;
        plot = kind.in(world);
    }

    void run() {
        try {
            plot.describeTheGroup();
            world.trace(kind + " with " + world.plan.shards() + " shards, " + world.replicas + " replicas, "
                    + (world.aof ? "AOF" : world.plan.volumes() ? "RDB" : "no volumes"));
            if (plot.settlesFirst()) {
                awaitHealing();
                if (plot.mayBeIdle() && random.nextInt(4) == 0) {
                    idle();
                }
            }
            suffer();
            plot.conclude();
            long faultsEnded = world.now();
            await(() -> world.takesWritesAfter(faultsEnded + 1000), WRITES_RESUME_WITHIN, Invariant.WRITES_RESUME);
            world.pods.values().forEach(pod -> pod.redis.scriptSince = -1);
            awaitHealing();
            plot.checkWhatIsKept();
            await(
                    () -> world.pods.values().stream().allMatch(pod -> pod.sidecar.hasWantedSettings()),
                    10_000,
                    Invariant.EVERY_SETTING_IS_THE_WANTED_ONE);
        } finally {
            world.scheduler.killAll();
        }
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

    private void suffer() {
        plot.strikeFirst();
        long until = world.now() + plot.millis();
        while (plot.faults.repairWhatIsDue() || world.now() < until) {
            if (world.now() < until && world.now() % World.TICK == 0) {
                plot.work();
                if (random.nextInt(12) == 0) {
                    plot.disturb();
                }
            }
            world.step();
            plot.checkEachStep();
        }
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
}
