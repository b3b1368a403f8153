package io.redisclusterplus.simulation;

import java.util.List;

/**
 * A turn of Redis's event loop: it runs what has arrived, serves the timeouts of blocked connections, and only then
 * sends the replies. Where in that a stall falls decides what a fence can still stop.
 */
record EventLoopModel(World world, RedisModel redis) {
    static final int BUSY_AFTER = 5000;

    /** Where in the loop a Redis has stalled. */
    enum Stall {
        NONE,
        /** In a command, or waiting for one. It goes on with the timeouts. */
        BEFORE_TIMEOUTS,
        /** While it sent replies. It goes on with all that has arrived meanwhile. */
        AFTER_TIMEOUTS
    }

    void turn() {
        List<ConnectionModel> all = List.copyOf(redis.connections);
        all.forEach(ConnectionModel::deliver);
        boolean inScript = redis.scriptSince >= 0;
        if (!redis.awake() || (inScript && world.now() - redis.scriptSince < BUSY_AFTER)) {
            if (redis.stall == Stall.NONE) {
                redis.stall =
                        redis.host.frozen && world.random.nextBoolean() ? Stall.AFTER_TIMEOUTS : Stall.BEFORE_TIMEOUTS;
                redis.stalledAt = world.now();
            }
            return;
        }
        if (redis.stall == Stall.AFTER_TIMEOUTS) {
            redis.loopMillis += world.now() - redis.stalledAt;
        } else if (redis.stall == Stall.BEFORE_TIMEOUTS && !inScript) {
            finish(all);
        }
        redis.stall = inScript ? Stall.BEFORE_TIMEOUTS : Stall.NONE;
        read(all);
        if (inScript) {
            all.forEach(ConnectionModel::flush);
        } else {
            finish(all);
            beginSlowRead();
        }
        redis.connections.removeIf(connection -> connection.closedByServer);
    }

    /** Writes come first, which is the worst order for a fence. */
    private void read(List<ConnectionModel> all) {
        CommandModel commands = new CommandModel(world, redis);
        redis.hearReplicas();
        all.stream()
                .filter(connection -> CommandModel.isWrite(connection.received.peek()))
                .forEach(commands::run);
        all.forEach(commands::run);
        all.forEach(connection -> connection.closedByServer |= connection.closedByClient);
    }

    private void finish(List<ConnectionModel> all) {
        CommandModel commands = new CommandModel(world, redis);
        for (ConnectionModel connection : all) {
            if (!connection.closedByServer && connection.blockedUntil >= 0 && connection.blockedUntil <= world.now()) {
                connection.blockedUntil = -1;
                connection.unsent.add(List.of());
                commands.run(connection);
            }
        }
        all.forEach(ConnectionModel::flush);
    }

    /** Its client sends the next as soon as it has the answer, so Redis has one step for all others. */
    private void beginSlowRead() {
        if (redis.slowReadMillis > 0 && world.now() > redis.computingUntil) {
            redis.computingUntil = world.now() + redis.slowReadMillis;
        }
    }
}
