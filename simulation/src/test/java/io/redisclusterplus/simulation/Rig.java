package io.redisclusterplus.simulation;

import io.redisclusterplus.redis.RedisConnector;
import io.redisclusterplus.sync.settings.GroupToken;
import io.redisclusterplus.sync.task.Threads;
import io.redisclusterplus.testkit.RedisServer;
import io.redisclusterplus.time.MonotonicClock;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.PodContract;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;

/** An empty master, and a second Redis that follows nobody. They are real or modelled, and look the same. */
record Rig(MonotonicClock clock, RedisConnector connector, Threads threads, Address first, Address second) {
    /** What is done to both kinds. */
    interface Script {
        void run(Trial trial) throws IOException;
    }

    /** Returns what was seen. */
    static List<String> onRedis(Script script) throws IOException {
        try (RedisServer first = startRedis();
                RedisServer second = startRedis()) {
            second.run(jedis -> jedis.replicaof(PodContract.NOWHERE.host(), PodContract.NOWHERE.port()));
            return new Rig(
                            MonotonicClock.SYSTEM,
                            RedisConnector.SOCKETS,
                            Threads.PLATFORM,
                            new Address("127.0.0.1", first.port()),
                            new Address("127.0.0.1", second.port()))
                    .run(script);
        }
    }

    /** The model's masters send no pings. */
    private static RedisServer startRedis() {
        return RedisServer.start(
                "--replica-serve-stale-data", "no",
                "--repl-diskless-sync-delay", "0",
                "--repl-ping-replica-period", "3600",
                "--repl-timeout", "7200");
    }

    static List<String> onTheModel(Script script, GroupToken token) {
        World world = new World(0, token);
        Scheduler scheduler = world.scheduler;
        world.outside = new Host(world, "first", new Host.Disk(false, false));
        world.outside.redis.becomeMaster();
        // A maxclients of one is then a limit that has been reached, as it is on a real Redis with a client.
        world.outside.redis.leak(1);
        PodModel second = new PodModel(world, OptionalInt.empty(), 0, new Host.Disk(false, false));
        second.crashSidecar(true);
        world.pods.put(second.name(), second);
        Rig rig = new Rig(
                scheduler,
                new NetworkModel(world, second),
                (name, work) -> scheduler.start(() -> true, work),
                new Address(world.outside.address, PodContract.REDIS_PORT),
                new Address(second.address, PodContract.REDIS_PORT));
        List<String> seen = new ArrayList<>();
        scheduler.start(() -> true, () -> {
            try {
                seen.addAll(rig.run(script));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
        try {
            while (seen.isEmpty()) {
                scheduler.now += Scheduler.STEP_MILLIS;
                world.stepMembers();
            }
        } finally {
            scheduler.killAll();
        }
        return seen;
    }

    private List<String> run(Script script) throws IOException {
        try (Trial trial = new Trial(this)) {
            script.run(trial);
            return trial.seen();
        }
    }
}
