package io.redisclusterplus.sync.shard;

import io.redisclusterplus.redis.ClusterNodes;
import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.redis.RedisUnreachableException;
import io.redisclusterplus.sync.fill.Filler;
import io.redisclusterplus.sync.replica.RoleContext;
import io.redisclusterplus.sync.volume.StartGate;
import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.time.MonotonicClock;
import io.redisclusterplus.wire.Assignment;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Starts a sharded member's Redis as a new replica of {@code master}, for one fill.
 *
 * @param running Redis is not at its gate, so it must stop before it can load a file
 */
record ReplicaStarter(
        RoleContext context,
        StartGate gate,
        DataFolder data,
        Assignment.Master master,
        boolean running,
        SavedCopy saved)
        implements Filler.ClusterReplica {
    private static final Logger LOG = LoggerFactory.getLogger(ReplicaStarter.class);
    private static final Duration TIMEOUT = Duration.ofSeconds(2);

    /** The longest that a kubelet holds a container back, and a minute. */
    private static final Duration TIME_TO_RESTART = Duration.ofMinutes(6);

    private static final Duration LOOK_EVERY = Duration.ofMillis(100);

    /** The copy in the data folder, if there is one. */
    interface SavedCopy {
        /** It is about to be replaced by that master's. */
        void release(Info master) throws IOException;
    }

    @Override
    public Path file() {
        return data.incoming();
    }

    @Override
    public void startFromFile() throws IOException {
        if (running) {
            stopAtGate();
        }
        start(true);
    }

    @Override
    public void startWithoutCopy() throws IOException {
        if (!running) {
            start(false);
        }
    }

    private void stopAtGate() throws IOException {
        try (RedisCommands redis = connectToMaster();
                RedisCommands own =
                        context.connector().commands(context.redis().address(), context.token()::localLogin, TIMEOUT)) {
            checkLeads(redis);
            Info info = own.info("replication");
            if (info.isMaster() || info.linkUp()) {
                throw new IOException("Redis no longer needs the copy");
            }
            data.keepIncomingAsSaved();
            LOG.info("Stopping Redis, to start it from its new copy");
            shutDown(own);
        }
        MonotonicClock clock = context.clock();
        for (Deadline deadline = clock.in(TIME_TO_RESTART); gate.waitingSince().isEmpty(); clock.sleep(LOOK_EVERY)) {
            if (deadline.passed()) {
                throw new IOException("Redis was not started again");
            }
        }
    }

    /** Stops Redis without a save. Its container then starts again, and waits at the gate. */
    static void shutDown(RedisCommands redis) throws IOException {
        try {
            redis.command("SHUTDOWN", "NOSAVE");
        } catch (RedisUnreachableException e) {
            LOG.debug("Redis has stopped: {}", e.getMessage());
        }
    }

    private void start(boolean withCopy) throws IOException {
        try (RedisCommands redis = connectToMaster()) {
            Info info = checkLeads(redis);
            ClusterNodes nodes = ClusterNodes.of(redis);
            saved.release(info);
            data.prepareReplica(nodes, withCopy);
        }
        gate.open(false);
    }

    private RedisCommands connectToMaster() {
        return context.connector().commands(master.address(), context.token()::login, TIMEOUT);
    }

    private Info checkLeads(RedisCommands redis) throws IOException {
        Info info = redis.info("server", "replication");
        if (!info.isMaster() || !info.runId().equals(master.runId())) {
            throw new IOException("the shard has another master now");
        }
        return info;
    }
}
