package io.redisclusterplus.sync.agent;

import io.prometheus.metrics.model.registry.MultiCollector;
import io.prometheus.metrics.model.snapshots.CounterSnapshot;
import io.prometheus.metrics.model.snapshots.CounterSnapshot.CounterDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot.GaugeDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.InfoSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricMetadata;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.Redis;
import io.redisclusterplus.wire.Address;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Redis's own figures, under the names that redis_exporter gives them. They are read when they are scraped. */
final class RedisMetrics implements MultiCollector {
    private static final Duration TIMEOUT = Duration.ofSeconds(2);

    /** Each line has a field of INFO and, where that differs, the name of its metric. A counter's ends in _total. */
    private static final String FIELDS = """
            uptime_in_seconds
            connected_clients
            blocked_clients
            maxclients config_maxclients
            used_memory memory_used_bytes
            used_memory_rss memory_used_rss_bytes
            used_memory_peak memory_used_peak_bytes
            used_memory_lua memory_used_lua_bytes
            used_memory_overhead memory_used_overhead_bytes
            used_memory_dataset memory_used_dataset_bytes
            maxmemory memory_max_bytes
            maxmemory config_maxmemory
            mem_fragmentation_ratio
            mem_fragmentation_bytes
            loading loading_dump_file
            rdb_changes_since_last_save
            rdb_bgsave_in_progress
            rdb_last_save_time rdb_last_save_timestamp_seconds
            rdb_last_bgsave_status
            rdb_last_bgsave_time_sec rdb_last_bgsave_duration_sec
            aof_enabled
            aof_rewrite_in_progress
            aof_last_bgrewrite_status
            aof_last_write_status
            aof_current_size aof_current_size_bytes
            total_connections_received connections_received_total
            total_commands_processed commands_processed_total
            total_net_input_bytes net_input_bytes_total
            total_net_output_bytes net_output_bytes_total
            rejected_connections rejected_connections_total
            expired_keys expired_keys_total
            evicted_keys evicted_keys_total
            keyspace_hits keyspace_hits_total
            keyspace_misses keyspace_misses_total
            pubsub_channels
            pubsub_patterns
            sync_full replica_resyncs_full
            sync_partial_ok replica_partial_resync_accepted
            sync_partial_err replica_partial_resync_denied
            connected_slaves
            master_repl_offset
            repl_backlog_size replication_backlog_bytes
            repl_backlog_active repl_backlog_is_active
            repl_backlog_histlen repl_backlog_history_bytes
            used_cpu_sys cpu_sys_seconds_total
            used_cpu_user cpu_user_seconds_total
            used_cpu_sys_children cpu_sys_children_seconds_total
            used_cpu_user_children cpu_user_children_seconds_total
            cluster_enabled
            """;

    private final Address address;
    private final Supplier<Login> login;

    RedisMetrics(Address address, Supplier<Login> login) {
        this.address = address;
        this.login = login;
    }

    @Override
    public MetricSnapshots collect() {
        Scrape scrape = new Scrape();
        try (Redis redis = new Redis(address, login, TIMEOUT)) {
            Info info = redis.info("all");
            scrape.describe(info);
            FIELDS.lines()
                    .map(line -> List.of(line.split(" ")))
                    .forEach(names -> scrape.add(names.getLast(), info.text(names.getFirst())));
            info.fields().keySet().forEach(field -> addGroup(scrape, field, info.parts(field)));
            addLink(scrape, info);
            scrape.add("slowlog_length", String.valueOf(redis.command("SLOWLOG", "LEN")));
            scrape.add("up", "1");
        } catch (IOException e) {
            scrape.add("up", "0");
        }
        return scrape.snapshots();
    }

    private static void addLink(Scrape scrape, Info info) {
        if (!info.isMaster()) {
            String[] master = {"master_host", info.text("master_host"), "master_port", info.text("master_port")};
            scrape.add("master_link_up", info.linkUp() ? "1" : "0", master);
            for (String field : List.of("master_last_io_seconds_ago", "master_sync_in_progress", "slave_repl_offset")) {
                scrape.add(field, info.text(field), master);
            }
        }
    }

    /** The lines of INFO whose value is a list of pairs. */
    private static void addGroup(Scrape scrape, String field, Info pairs) {
        if (field.matches("db\\d+")) {
            scrape.add("db_keys", pairs.text("keys"), "db", field);
            scrape.add("db_keys_expiring", pairs.text("expires"), "db", field);
            scrape.add("db_avg_ttl_seconds", Double.toString(pairs.number("avg_ttl") / 1e3), "db", field);
        } else if (field.startsWith("cmdstat_")) {
            String[] command = {"cmd", field.substring("cmdstat_".length())};
            scrape.add("commands_total", pairs.text("calls"), command);
            scrape.add("commands_duration_seconds_total", Double.toString(pairs.number("usec") / 1e6), command);
            scrape.add("commands_rejected_calls_total", pairs.text("rejected_calls"), command);
            scrape.add("commands_failed_calls_total", pairs.text("failed_calls"), command);
        } else if (field.startsWith("errorstat_")) {
            scrape.add("errors_total", pairs.text("count"), "err", field.substring("errorstat_".length()));
        } else if (field.matches("slave\\d+")) {
            String[] replica = {
                "slave_ip", pairs.text("ip"), "slave_port", pairs.text("port"), "slave_state", pairs.text("state")
            };
            scrape.add("connected_slave_offset_bytes", pairs.text("offset"), replica);
            scrape.add("connected_slave_lag_seconds", pairs.text("lag"), replica);
        }
    }

    /** The figures of one scrape. */
    private static final class Scrape {
        private final Map<String, Map<Labels, Double>> figures = new TreeMap<>();
        private final MetricSnapshots.Builder all = MetricSnapshots.builder();

        /** Leaves out what this Redis does not report, or reports wrapped round. */
        void add(String name, String value, String... labels) {
            String number = value.equals("ok") ? "1" : value.equals("err") ? "0" : value;
            if (number.matches("-?\\d{1,18}(\\.\\d+)?(E-?\\d+)?")) {
                figures.computeIfAbsent("redis_" + name, key -> new HashMap<>())
                        .put(Labels.of(labels), Double.valueOf(number));
            }
        }

        void describe(Info info) {
            Labels labels = Labels.of(
                    Stream.of("role", "redis_version", "redis_mode", "os", "maxmemory_policy", "tcp_port", "run_id")
                            .flatMap(field -> Stream.of(field, info.text(field)))
                            .toArray(String[]::new));
            all.metricSnapshot(InfoSnapshot.builder()
                    .name("redis_instance")
                    .help("The Redis process")
                    .dataPoint(new InfoSnapshot.InfoDataPointSnapshot(labels))
                    .build());
        }

        MetricSnapshots snapshots() {
            figures.forEach((name, points) -> {
                MetricMetadata about = new MetricMetadata(name.replaceAll("_total$", ""), "From Redis's INFO");
                all.metricSnapshot(
                        name.endsWith("_total")
                                ? new CounterSnapshot(
                                        about,
                                        points.entrySet().stream()
                                                .map(point -> new CounterDataPointSnapshot(
                                                        point.getValue(), point.getKey(), null, 0))
                                                .toList())
                                : new GaugeSnapshot(
                                        about,
                                        points.entrySet().stream()
                                                .map(point -> new GaugeDataPointSnapshot(
                                                        point.getValue(), point.getKey(), null))
                                                .toList()));
            });
            return all.build();
        }
    }
}
