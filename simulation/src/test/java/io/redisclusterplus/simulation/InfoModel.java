package io.redisclusterplus.simulation;

import java.util.function.BiConsumer;

/** The fields of INFO that sidecars read. */
record InfoModel(World world, RedisModel redis) {
    String text() {
        StringBuilder text = new StringBuilder(640);
        BiConsumer<String, Object> field =
                (name, value) -> text.append(name).append(':').append(value).append('\n');
        field.accept("run_id", redis.runId);
        field.accept("server_time_usec", world.now() * 1000);
        field.accept("uptime_in_seconds", (world.now() - redis.startedAt) / 1000);
        field.accept("loading", redis.loading() ? 1 : 0);
        field.accept("rdb_last_bgsave_status", redis.saveFailed ? "err" : "ok");
        field.accept("rdb_changes_since_last_save", redis.writes.size() - redis.savedWrites);
        field.accept("aof_enabled", redis.logging ? 1 : 0);
        field.accept("aof_current_size", redis.writes.size());
        field.accept("role", redis.isMaster() ? "master" : "slave");
        if (!redis.isMaster()) {
            field.accept("master_host", redis.masterAddress.host());
            field.accept("master_port", redis.masterAddress.port());
            field.accept("master_link_status", redis.upstream == null ? "down" : "up");
            field.accept("slave_repl_offset", redis.offset);
            field.accept(
                    "master_link_down_since_seconds", redis.linkedAt < 0 ? -1 : (world.now() - redis.linkedAt) / 1000);
        }
        field.accept("master_replid", redis.replicationId);
        field.accept("master_replid2", redis.formerId);
        field.accept("master_repl_offset", redis.offset);
        field.accept("second_repl_offset", redis.formerOffset);
        field.accept("repl_backlog_active", redis.backlogStart > 0 ? 1 : 0);
        field.accept("repl_backlog_size", 1 << 20);
        field.accept("repl_backlog_first_byte_offset", redis.backlogStart);
        field.accept("configured_hz", 10);
        field.accept("maxclients", redis.config.get("maxclients"));
        field.accept("maxmemory", redis.outOfMemory ? 1 : redis.config.getOrDefault("maxmemory", "0"));
        field.accept("used_memory", 1 + redis.writes.size());
        field.accept("connected_clients", redis.leaked);
        field.accept("rejected_connections", redis.rejectedConnections);
        if (!world.redis70) {
            field.accept("eventloop_duration_sum", redis.loopMillis * 1000);
        }
        field.accept("total_error_replies", redis.errors);
        field.accept("cmdstat_sadd", "rejected_calls=" + redis.rejectedWrites);
        field.accept(
                "connected_slaves",
                world.hosts()
                        .filter(host -> !host.redis.dead && host.redis.upstream == redis)
                        .count());
        if (redis.hasKeys()) {
            field.accept("db0", "keys=1");
        }
        return text.toString();
    }
}
