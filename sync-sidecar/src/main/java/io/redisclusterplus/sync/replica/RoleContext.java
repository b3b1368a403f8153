package io.redisclusterplus.sync.replica;

import io.redisclusterplus.redis.Redis;
import io.redisclusterplus.redis.RedisConnector;
import io.redisclusterplus.sync.settings.GroupToken;
import io.redisclusterplus.sync.settings.Upkeep;
import io.redisclusterplus.sync.task.Bookkeeping;
import io.redisclusterplus.sync.task.SidecarTimings;
import io.redisclusterplus.sync.task.StateFile;
import io.redisclusterplus.sync.task.Threads;
import io.redisclusterplus.time.MonotonicClock;
import io.redisclusterplus.wire.Address;
import java.io.IOException;

/**
 * All that a member's logic has of the world. None of that logic owns a thread, a socket or a clock.
 *
 * @param redis the local one
 */
public record RoleContext(
        MonotonicClock clock,
        RedisConnector connector,
        Threads threads,
        RedisHealthTracker redis,
        GroupToken token,
        MemberStateStore stateStore,
        Bookkeeping bookkeeping,
        Upkeep upkeep,
        Follower follower) {

    public static RoleContext of(
            MonotonicClock clock,
            RedisConnector connector,
            Threads threads,
            Address local,
            GroupToken token,
            StateFile state)
            throws IOException {
        MemberStateStore stateStore = new MemberStateStore(state);
        RedisHealthTracker redis = new RedisHealthTracker(
                clock, connector.commands(local, token::localLogin, SidecarTimings.REDIS_TIMEOUT), stateStore::timeout);
        Bookkeeping bookkeeping = new Bookkeeping(clock, Redis::takesNoCommands);
        return new RoleContext(
                clock,
                connector,
                threads,
                redis,
                token,
                stateStore,
                bookkeeping,
                new Upkeep(clock, redis, stateStore, bookkeeping, token),
                new Follower(
                        redis,
                        new MasterConnection(clock, connector, token),
                        new FillAttempts(clock, threads, stateStore),
                        new ReplicationLagTracker(clock)));
    }
}
