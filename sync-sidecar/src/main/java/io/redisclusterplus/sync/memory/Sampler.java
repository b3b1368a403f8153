package io.redisclusterplus.sync.memory;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.Redis;
import io.redisclusterplus.redis.RedisErrorException;
import io.redisclusterplus.sync.task.LoopThread;
import io.redisclusterplus.text.Text;
import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.wire.KeyspaceSample;
import io.redisclusterplus.wire.KeyspaceSample.Database;
import io.redisclusterplus.wire.KeyspaceSample.Table;
import io.soabase.recordbuilder.core.RecordBuilder;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps a fresh {@link KeyspaceSample}. It has a thread and a connection of its own, so it never delays the fence. */
@RecordBuilder.Include(KeyspaceSample.class)
public final class Sampler implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Sampler.class);
    private static final Duration CALM = Duration.ofSeconds(1);

    /** The history has a gap where two samples are ten seconds apart. */
    private static final Duration IDLE_MASTER = Duration.ofSeconds(5);

    private static final Duration IDLE_REPLICA = Duration.ofSeconds(30);

    /** A load can take a table from full to forced within seconds. */
    private static final Duration WATCHFUL = Duration.ofMillis(100);

    private static final Duration WATCHFUL_FOR = Duration.ofSeconds(3);

    /** A table also shrinks while no count changes, and summing 16,384 tables takes milliseconds. */
    private static final Duration SIZES_LAST = Duration.ofSeconds(10);

    private final Redis redis;
    private final BooleanSupplier idle;
    private final Runnable onSample;
    private final LoopThread thread = new LoopThread("sampler");
    private Deadline calmAt = Deadline.in(Duration.ZERO);
    private volatile @Nullable KeyspaceSample latest;
    private long sequence;
    private List<Database> counted = List.of();
    private List<Database> measured = List.of();
    private @Nullable String problem;
    private Deadline staleAt = Deadline.in(Duration.ZERO);

    /** It takes the connection over, and runs {@code onSample} after each look. */
    public Sampler(Redis redis, BooleanSupplier idle, Runnable onSample) {
        this.redis = redis;
        this.idle = idle;
        this.onSample = onSample;
    }

    public void start() {
        thread.start(this::sample);
    }

    /** The member is no longer idle. */
    public void wake() {
        thread.wake();
    }

    /** Null while Redis does not answer. */
    public @Nullable KeyspaceSample latest() {
        return latest;
    }

    private Duration sample() {
        KeyspaceSample before = latest;
        KeyspaceSample now = null;
        try {
            now = look();
        } catch (IOException | RuntimeException e) {
            LOG.debug("No sample: {}", Text.reason(e));
            staleAt = Deadline.in(Duration.ZERO);
        }
        latest = now;
        onSample.run();
        if (before != null && now != null && now.surgingSince(before, calmAt.passed() ? CALM : WATCHFUL)) {
            calmAt = Deadline.in(WATCHFUL_FOR);
        }
        if (now != null && idle.getAsBoolean()) {
            return now.master() ? IDLE_MASTER : IDLE_REPLICA;
        }
        return calmAt.passed() ? CALM : WATCHFUL;
    }

    KeyspaceSample look() throws IOException {
        Info info = info();
        TableRules rules = new TableRules(info);
        List<Database> now = info.isMaster() ? Tables.counted(info) : List.of();
        boolean changed = !now.equals(counted) || tables(measured).anyMatch(Table::resizing);
        if (now.isEmpty()) {
            measured = now;
            problem = null;
            staleAt = Deadline.in(Duration.ZERO);
        } else if (staleAt.passed() || (changed && problem == null && !rules.tablePerSlot())) {
            measure(rules, now);
            // Memory is read last, so that it includes every table that was seen.
            info = info();
        } else if (problem != null) {
            measured = now;
        }
        counted = now;
        return KeyspaceSampleBuilder.builder()
                .sequence(++sequence)
                .engine(rules.engine())
                .master(info.isMaster())
                .usedBytes(info.countedBytes())
                .residentBytes(info.number("used_memory_rss"))
                .maxmemory(info.number("maxmemory"))
                .evicts(!info.text("maxmemory_policy").equals("noeviction"))
                .forking(info.forking())
                .databases(measured)
                .problem(problem)
                .build();
    }

    private Info info() throws IOException {
        return redis.info("server", "memory", "persistence", "replication", "cluster", "keyspace");
    }

    private void measure(TableRules rules, List<Database> now) throws IOException {
        try {
            measured = new Tables(redis, rules).measure(now);
            problem = null;
        } catch (RedisErrorException e) {
            if (!e.reply().startsWith("ERR")) {
                throw e; // Busy, or no longer master.
            }
            measured = now;
            problem = e.reply().contains("DEBUG")
                    ? rules.engine() + " tells them only by DEBUG HTSTATS. Leave enable-debug-command at \"local\""
                    : e.reply();
        }
        staleAt = Deadline.in(SIZES_LAST);
    }

    private static Stream<Table> tables(List<Database> databases) {
        return databases.stream().flatMap(database -> Stream.of(database.keys(), database.expiring()));
    }

    @Override
    public void close() {
        thread.close();
        redis.close();
    }
}
