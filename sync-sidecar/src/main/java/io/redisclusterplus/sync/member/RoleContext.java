package io.redisclusterplus.sync.member;

import io.redisclusterplus.redis.Redis;
import io.redisclusterplus.redis.RedisConnector;
import io.redisclusterplus.sync.settings.GroupToken;
import io.redisclusterplus.sync.task.Bookkeeping;
import io.redisclusterplus.sync.task.StateFile;
import io.redisclusterplus.sync.task.Threads;
import io.redisclusterplus.time.MonotonicClock;
import io.redisclusterplus.wire.Address;
import java.io.IOException;
import java.time.Duration;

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
        LiveSettings settings) {
    /** It outlasts a slow command, because a connection that is given up may not be had again at maxclients. */
    public static final Duration REDIS_TIMEOUT = Duration.ofSeconds(15);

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
                clock, connector.commands(local, token::localLogin, REDIS_TIMEOUT), stateStore::timeout);
        Bookkeeping bookkeeping = new Bookkeeping(clock, Redis::takesNoCommands);
        return new RoleContext(
                clock,
                connector,
                threads,
                redis,
                token,
                stateStore,
                bookkeeping,
                new LiveSettings(clock, redis, stateStore, bookkeeping, token));
    }
}
