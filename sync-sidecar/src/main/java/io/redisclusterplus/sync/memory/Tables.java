package io.redisclusterplus.sync.memory;

import static io.redisclusterplus.redis.Replies.pairs;
import static io.redisclusterplus.redis.Replies.text;
import static java.util.Objects.requireNonNull;

import io.redisclusterplus.redis.ClusterNodes;
import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.Redis;
import io.redisclusterplus.wire.KeyspaceSample;
import io.redisclusterplus.wire.KeyspaceSample.Database;
import io.redisclusterplus.wire.KeyspaceSample.Table;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads how large a master's hash tables are, by commands whose time does not depend on the number of keys. */
record Tables(Redis redis, TableRules rules) {
    private static final Pattern DATABASE = Pattern.compile("db\\d{1,9}");

    private static final Pattern SIZE = Pattern.compile("table size: (\\d+)");
    private static final Pattern ENTRIES = Pattern.compile("number of (?:elements|entries): (\\d+)");

    /** The size is a difference of two answers, so no write may come between them. MULTI is refused at the limit. */
    private static final String BOTH_AT_ONCE = "return {redis.call('INFO', 'keyspace'), redis.call('MEMORY', 'STATS')}";

    private static final int ENTRY_BYTES = 24;
    private static final int OBJECT_BYTES = 16;

    /** The fullest databases of an {@code INFO}, with no sizes. */
    static List<Database> counted(Info info) {
        List<Database> databases = new ArrayList<>();
        info.fields().keySet().forEach(name -> {
            if (DATABASE.matcher(name).matches()) {
                Info counts = info.parts(name);
                databases.add(new Database(
                        Integer.parseInt(name.substring(2)),
                        new Table(counts.number("keys"), 0, false, null),
                        new Table(counts.number("expires"), 0, false, null)));
            }
        });
        return databases.stream()
                .sorted(Comparator.comparingLong((Database it) -> -it.keys().entries())
                        .thenComparingInt(Database::index))
                .limit(KeyspaceSample.MAX_DATABASES)
                .sorted(Comparator.comparingInt(Database::index))
                .toList();
    }

    List<Database> measure(List<Database> counted) throws IOException {
        return rules.hasTableSets() ? fromTableStats(counted) : fromMemoryStats();
    }

    /** On Redis 7.0, {@code DEBUG HTSTATS} walks every bucket. */
    private List<Database> fromMemoryStats() throws IOException {
        List<?> both = (List<?>) requireNonNull(redis.command("EVAL_RO", BOTH_AT_ONCE, "0"));
        Map<String, Object> stats = pairs(both.get(1));
        List<Database> databases = new ArrayList<>();
        for (Database counted : counted(Info.parse(text(both.getFirst())))) {
            Map<String, Object> overhead = pairs(requireNonNull(stats.get("db." + counted.index())));
            databases.add(new Database(
                    counted.index(),
                    beside(counted.keys(), ENTRY_BYTES + OBJECT_BYTES, overhead, "overhead.hashtable.main"),
                    beside(counted.expiring(), ENTRY_BYTES, overhead, "overhead.hashtable.expires")));
        }
        return databases;
    }

    /** What the entries do not account for is buckets: a power of two, or the sum of two while it is resized. */
    private Table beside(Table counted, int entryBytes, Map<String, Object> overhead, String field) {
        long buckets = ((Long) requireNonNull(overhead.get(field)) - counted.entries() * entryBytes) / Long.BYTES;
        return rules.layout().table(counted.entries(), Long.highestOneBit(buckets), Long.bitCount(buckets) > 1, 1);
    }

    private List<Database> fromTableStats(List<Database> counted) throws IOException {
        int slots = rules.tablePerSlot()
                ? Math.max(1, ClusterNodes.of(redis).myself().slots().size())
                : 1;
        List<Database> databases = new ArrayList<>();
        for (Database database : counted) {
            String stats = text(redis.command("DEBUG", "HTSTATS", Integer.toString(database.index())));
            int expires = stats.indexOf("[Expires HT]");
            if (expires < 0) {
                throw new IOException("DEBUG HTSTATS of " + rules.engine() + " has an unknown form");
            }
            databases.add(new Database(
                    database.index(),
                    table(stats.substring(0, expires), slots),
                    table(stats.substring(expires), slots)));
        }
        return databases;
    }

    private Table table(String stats, int slots) {
        long capacity = numbers(SIZE, stats).max(Long::compare).orElse(0L);
        long entries = numbers(ENTRIES, stats).reduce(0L, Long::sum);
        return rules.layout().table(entries, capacity, stats.contains("rehashing target"), slots);
    }

    private static Stream<Long> numbers(Pattern pattern, String text) {
        return pattern.matcher(text).results().map(match -> Long.parseLong(match.group(1)));
    }
}
