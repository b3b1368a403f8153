package io.redisclusterplus.redis;

import io.redisclusterplus.wire.Address;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * One answer to {@code INFO}, and what follows from it. Engines add and drop fields, and some of their sums wrap round,
 * so nothing here throws: a field that is missing or makes no sense counts as empty, or as zero.
 */
public record Info(Map<String, String> fields) {
    private static final int BYTES_IN_A_LINE = 24;
    private static final int MOST_DIGITS = 18;
    private static final Pattern NUMBER = Pattern.compile("\\s*(-?\\d{1,18})(\\.\\d+)?\\s*");

    /** What a Redis holds beside its data. Replicas' buffers are counted with the backlog. */
    private static final List<String> BESIDE_DATA = List.of(
            "used_memory_startup",
            "mem_clients_normal",
            "mem_clients_slaves",
            "mem_replication_backlog",
            "mem_aof_buffer",
            "mem_cluster_links");

    public static Info parse(String text) {
        Map<String, String> fields = HashMap.newHashMap(text.length() / BYTES_IN_A_LINE);
        for (int start = 0, end; start < text.length(); start = end + 1) {
            end = text.indexOf('\n', start);
            end = end < 0 ? text.length() : end;
            int colon = text.indexOf(':', start, end);
            if (colon > start) {
                int valueEnd = text.charAt(end - 1) == '\r' ? end - 1 : end;
                fields.put(text.substring(start, colon), text.substring(colon + 1, valueEnd));
            }
        }
        return new Info(fields);
    }

    public String text(String name) {
        return fields.getOrDefault(name, "");
    }

    /** No count reaches 19 digits, so one that has them is a negative difference printed as unsigned. */
    public long number(String name) {
        String text = text(name);
        if (isCount(text)) {
            return Long.parseLong(text);
        }
        Matcher number = NUMBER.matcher(text);
        return number.matches() ? Long.parseLong(number.group(1)) : 0;
    }

    /** Whether the text is a count. Nearly every field is one, so this check avoids a pattern. */
    private static boolean isCount(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) < '0' || text.charAt(i) > '9') {
                return false;
            }
        }
        return !text.isEmpty() && text.length() <= MOST_DIGITS;
    }

    /** Whether the field is there, and is a number. */
    public boolean has(String name) {
        return isCount(text(name)) || NUMBER.matcher(text(name)).matches();
    }

    /** The parts of a field such as {@code db0:keys=1,expires=0}. */
    public Info parts(String name) {
        return parse(text(name).replace(',', '\n').replace('=', ':'));
    }

    public String runId() {
        return text("run_id");
    }

    public boolean isValkey() {
        return !text("valkey_version").isEmpty();
    }

    /** The server's own version. Valkey also gives a {@code redis_version}, which stays at 7.2.4. */
    public String version() {
        return text(isValkey() ? "valkey_version" : "redis_version");
    }

    /** The server's name and version, such as {@code Redis 7.4.1}. */
    public String engine() {
        return (isValkey() ? "Valkey " : "Redis ") + version();
    }

    public boolean inCluster() {
        return number("cluster_enabled") == 1;
    }

    /** All connections that count towards {@code maxclients}. */
    public long connections() {
        return number("connected_clients") + number("connected_slaves") + number("cluster_connections");
    }

    public boolean isMaster() {
        return text("role").equals("master");
    }

    public String replicationId() {
        return text("master_replid");
    }

    /** How much of the master's history this Redis has applied. */
    public long offset() {
        return number(isMaster() ? "master_repl_offset" : "slave_repl_offset");
    }

    /** The address a replica is told to follow. */
    public Address masterAddress() {
        return new Address(text("master_host"), (int) number("master_port"));
    }

    /** The replicas that follow it and have a port, in the order that it lists them. */
    public List<Address> onlineReplicas() {
        return Stream.iterate(0, index -> fields.containsKey("slave" + index), index -> index + 1)
                .map(index -> parts("slave" + index))
                .filter(replica -> replica.text("state").equals("online") && replica.number("port") > 0)
                .map(replica -> new Address(replica.text("ip"), (int) replica.number("port")))
                .toList();
    }

    public boolean linkUp() {
        return text("master_link_status").equals("up");
    }

    public boolean linkedTo(Address master) {
        return linkUp() && masterAddress().equals(master);
    }

    /** Whether this replica's master has begun to send it a snapshot. */
    public boolean syncing() {
        return number("master_sync_in_progress") == 1;
    }

    public boolean loading() {
        return number("loading") + number("async_loading") > 0;
    }

    /**
     * Whether it holds a complete copy. A replica gets its backlog when a load succeeds, and loses it when it throws
     * its data away, so Redis itself remembers this across restarts of the sidecar.
     */
    public boolean whole() {
        return number("loading") == 0 && (isMaster() || number("repl_backlog_active") == 1);
    }

    public boolean awaitsFirstCopy() {
        return !whole() && !hasKeys() && !loading();
    }

    /**
     * The memory that a copy of the data takes, which is also a generous guess at the size of a snapshot. It is not
     * {@code used_memory_dataset}: that leaves out each key's overhead, which is most of a small key, and can wrap
     * round.
     */
    public long dataBytes() {
        return Math.max(
                0,
                number("used_memory")
                        - BESIDE_DATA.stream()
                                .mapToLong(name -> Math.max(0, number(name)))
                                .sum());
    }

    /** The memory left under {@code maxmemory}. */
    public long freeBytes() {
        long limit = number("maxmemory");
        return limit <= 0 ? Long.MAX_VALUE : limit - number("used_memory");
    }

    /** The memory that counts towards {@code maxmemory}. */
    public long countedBytes() {
        return number("used_memory") - number("mem_not_counted_for_evict");
    }

    /** Whether it has a child process that writes a snapshot or an AOF. */
    public boolean forking() {
        return number("rdb_bgsave_in_progress") + number("aof_rewrite_in_progress") > 0;
    }

    /** Whether it keeps an AOF. A replica stops that while it loads a snapshot. */
    public boolean logsWrites() {
        return number("aof_enabled") == 1;
    }

    /** Whether its last attempt to write its RDB file or its AOF failed. */
    public boolean saveFailed() {
        return failed(DiskWork.RDB_SAVE) || failed(DiskWork.AOF_WRITE);
    }

    /** What Redis does on its disk. */
    public enum DiskWork {
        RDB_SAVE("rdb_last_bgsave_status"),
        AOF_WRITE("aof_last_write_status"),
        AOF_REWRITE("aof_last_bgrewrite_status");

        private final String field;

        DiskWork(String field) {
            this.field = field;
        }
    }

    public boolean failed(DiskWork last) {
        return text(last.field).equals("err");
    }

    public boolean hasKeys() {
        return fields.keySet().stream().anyMatch(name -> name.startsWith("db") && isCount(name.substring(2)));
    }

    public long backlogBytes() {
        return number("repl_backlog_size");
    }

    /**
     * Whether this master would accept a partial resync from that point. A replica at offset 100 asks for byte 101, so
     * the backlog must start at 101 or before.
     */
    public boolean canContinue(String id, long offset) {
        boolean sameHistory = id.equals(replicationId())
                || (id.equals(text("master_replid2")) && offset + 1 <= number("second_repl_offset"));
        return sameHistory
                && number("repl_backlog_active") == 1
                && offset + 1 >= number("repl_backlog_first_byte_offset")
                && offset <= offset();
    }

    /** The share of this master's backlog that has been written since {@code offset}. */
    public double backlogUsedSince(long offset) {
        return (double) (offset() - offset) / Math.max(1, backlogBytes());
    }
}
