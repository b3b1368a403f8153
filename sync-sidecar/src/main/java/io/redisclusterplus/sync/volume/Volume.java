package io.redisclusterplus.sync.volume;

import static io.redisclusterplus.wire.MemberReport.RedisState.UNKNOWN_TERM;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.gson.Gson;
import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.sync.task.SidecarTimings;
import io.redisclusterplus.sync.task.StateFile;
import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.time.MonotonicClock;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the {@link Provenance} of a member's volume, so that after a restart its copy can be compared with the others.
 * What it claims is never newer than what Redis has saved.
 */
public final class Volume {
    private static final Logger LOG = LoggerFactory.getLogger(Volume.class);
    private static final Gson JSON = new Gson();
    private static final int HISTORIES = 16;

    /** As often as Redis itself repeats a save that failed. */
    private static final Duration SAVE_AGAIN = Duration.ofSeconds(5);

    private final MonotonicClock clock;
    private final StateFile file;
    private final Settings settings;
    private final Deque<Sample> samples = new ArrayDeque<>();
    private final AtomicReference<@Nullable Provenance> unwritten = new AtomicReference<>();

    /** Writes the provenance, so that a slow disk does not hold up the member's loop. */
    private final Executor writer;

    private volatile @Nullable Provenance known;
    private volatile @Nullable String writeFailure;
    private Deadline mayWriteAgain;
    private volatile String startedFromLog = "";
    private boolean importing;
    private boolean replaced;
    private boolean onDisk;
    private @Nullable Sample surelySaved;
    private Deadline maySaveAgain;

    /** How Redis saves to the volume, and when the resource was created. */
    public record Settings(boolean aof, long born) {}

    /** A copy that Redis loaded from the volume. */
    public record Copy(long term, String replicationId, long offset, boolean ofMaster) {}

    private record Sample(Deadline saved, long offset, Provenance.@Nullable AofSize aofSize) {}

    public Volume(MonotonicClock clock, Settings settings, StateFile file, Executor writer) throws IOException {
        this.clock = clock;
        mayWriteAgain = clock.in(Duration.ZERO);
        maySaveAgain = clock.in(Duration.ZERO);
        this.settings = settings;
        this.file = file;
        this.writer = writer;
        Optional<String> text = file.read();
        if (text.isPresent()) {
            try {
                known = requireNonNull(JSON.fromJson(text.get(), Provenance.class))
                        .asSeenBy(settings.born());
                importing = known.importing();
            } catch (RuntimeException e) {
                LOG.warn("{} is damaged, so this volume's copy counts as the oldest", file);
            }
        }
    }

    /** Whether the volume is known to have been last written in the present mode. */
    public boolean modeInForce() {
        Provenance saved = known;
        return saved != null && saved.aof() == settings.aof();
    }

    /** What Redis has from the volume, in either kind of file, until it follows a master or becomes one. */
    public Optional<Copy> restored(Info redis) {
        Provenance saved = known;
        if (redis.whole() || redis.loading() || !(redis.hasKeys() || (saved != null && !saved.keys()))) {
            return Optional.empty();
        }
        boolean fromLog = redis.logsWrites() || redis.runId().equals(startedFromLog);
        // An RDB file that stands in for an AOF with no key has no less than that AOF.
        if (saved != null && saved.aof() && (fromLog || !saved.keys())) {
            return Optional.of(new Copy(saved.term(), "", saved.offset(), saved.master()));
        }
        return Optional.of(
                saved == null || (fromLog && redis.hasKeys())
                        ? new Copy(UNKNOWN_TERM, redis.replicationId(), redis.offset(), false)
                        : ofRdb(saved, redis));
    }

    /** The replication ids that a {@link #restored} copy is known by. An AOF has those that were noted for its term. */
    public Set<String> idsOf(Copy copy, Info redis) {
        Provenance saved = known;
        Set<String> ids = new HashSet<>(Set.of(redis.replicationId()));
        if (!wasMasters() && redis.number("second_repl_offset") > 0) {
            // An import has taken the file's id from it.
            ids.add(redis.text("master_replid2"));
        }
        if (saved != null && saved.aof() && copy.replicationId().isEmpty()) {
            saved.terms().entrySet().stream()
                    .filter(id -> id.getValue() == copy.term())
                    .forEach(id -> ids.add(id.getKey()));
        }
        return ids;
    }

    private static Copy ofRdb(Provenance saved, Info redis) {
        Long term = saved.terms().get(redis.replicationId());
        long offset = redis.number("master_repl_offset");
        if (term == null && offset == 0 && saved.withoutBacklog() != null) {
            // The file named no id, so Redis has made one up.
            return new Copy(
                    saved.withoutBacklog().term(), "", saved.withoutBacklog().offset(), false);
        }
        // Redis can save under a new id and crash before that is noted. The copy is then of the last term, or a later.
        boolean newerThanNoted = saved.offset() > 0 && offset >= saved.offset();
        return new Copy(
                requireNonNullElse(term, newerThanNoted ? saved.term() : UNKNOWN_TERM),
                redis.replicationId(),
                redis.offset(),
                false);
    }

    /**
     * The lineage of the {@link #restored} copy. An AOF has grown by about as much as the replication stream since it
     * was last noted.
     */
    Optional<Lineage> lineage(Info redis) {
        Provenance saved = known;
        return restored(redis).map(copy -> {
            long grown = saved == null || saved.aofSize() == null
                    ? 0
                    : saved.aofSize().growthUntil(redis);
            return new Lineage(idsOf(copy, redis), OptionalLong.of(copy.term()), copy.offset() + grown, wasMasters());
        });
    }

    /** Whether its Redis was master when it last had a whole copy. */
    boolean wasMasters() {
        Provenance saved = known;
        return saved != null && saved.master();
    }

    public Optional<String> problem(Info redis) {
        boolean failed = redis.saveFailed() || redis.failed(Info.DiskWork.AOF_REWRITE);
        return Optional.ofNullable(failed ? "Redis cannot write to its volume, which may be full" : writeFailure);
    }

    /**
     * Has Redis save a copy that came over the network. That counts as no change, so no save point would be reached,
     * and for the same reason Redis would not repeat a save that failed.
     */
    public void saveNewCopy(RedisCommands redis, Info now) throws IOException {
        if (settings.aof() || !onDisk || now.number("rdb_bgsave_in_progress") > 0) {
            return;
        }
        if (replaced || (now.failed(Info.DiskWork.RDB_SAVE) && maySaveAgain.passed())) {
            redis.command("BGSAVE", "SCHEDULE");
            replaced = false;
            maySaveAgain = clock.in(SAVE_AGAIN);
        }
    }

    /** Whether the group's master follows an outside Redis. It stays as it was while there is no master. */
    public void importing(boolean now) {
        importing = now;
    }

    /** Whether it was last written during an import. */
    public boolean holdsUnfinishedImport() {
        Provenance saved = known;
        return saved != null && saved.importing();
    }

    /** Takes in what Redis is now. {@code terms} has the term of each replication id that it has met. */
    public void track(Info now, boolean filling, Map<String, Long> terms) {
        if (now.logsWrites() && !now.whole()) {
            startedFromLog = now.runId();
        }
        if (filling || !now.whole() || now.logsWrites() != settings.aof()) {
            replaced = true;
            onDisk = false;
            samples.clear();
            surelySaved = null;
            return;
        }

        onDisk |= !settings.aof() || now.number("aof_rewrite_in_progress") + now.number("aof_rewrite_scheduled") == 0;
        Long term = terms.get(now.replicationId());
        if (onDisk && term != null && !now.failed(Info.DiskWork.AOF_WRITE)) {
            Optional<Sample> logged = settings.aof() ? surelySaved(now) : Optional.empty();
            save(ProvenanceBuilder.builder()
                    .version(Provenance.VERSION)
                    .born(settings.born())
                    .aof(settings.aof())
                    .terms(newest(terms))
                    .term(term)
                    .offset(settings.aof() ? logged.map(Sample::offset).orElse(0L) : firstOffsetIn(term, now))
                    .master(now.isMaster())
                    .keys(now.hasKeys())
                    .importing(importing)
                    .withoutBacklog(withoutBacklog(now, term))
                    .aofSize(logged.map(Sample::aofSize).orElse(null))
                    .build());
        }
    }

    private Provenance.@Nullable WithoutBacklog withoutBacklog(Info now, long term) {
        Provenance saved = known;
        if (!settings.aof() && now.isMaster() && now.number("repl_backlog_active") == 0) {
            return new Provenance.WithoutBacklog(term, now.offset());
        }
        return saved == null ? null : saved.withoutBacklog();
    }

    private long firstOffsetIn(long term, Info now) {
        Provenance saved = known;
        return saved != null && saved.term() == term && saved.offset() > 0 ? saved.offset() : now.offset();
    }

    private Optional<Sample> surelySaved(Info now) {
        if (samples.isEmpty()
                || clock.in(SidecarTimings.SURELY_SAVED.minusSeconds(1)).nanoTime()
                                - samples.getLast().saved().nanoTime()
                        > 0) {
            samples.add(new Sample(clock.in(SidecarTimings.SURELY_SAVED), now.offset(), Provenance.AofSize.of(now)));
        }
        while (!samples.isEmpty() && samples.getFirst().saved().passed()) {
            surelySaved = samples.removeFirst();
        }
        return Optional.ofNullable(surelySaved);
    }

    private Map<String, Long> newest(Map<String, Long> terms) {
        Provenance saved = known;
        Map<String, Long> all = new HashMap<>(saved == null ? Map.of() : saved.terms());
        all.putAll(terms);
        return all.entrySet().stream()
                .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
                .limit(HISTORIES)
                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
    }

    private void save(Provenance next) {
        if (!next.equals(known) || (writeFailure != null && mayWriteAgain.passed())) {
            mayWriteAgain = clock.in(SAVE_AGAIN);
            known = next;
            if (unwritten.getAndSet(next) == null) {
                writer.execute(this::write);
            }
        }
    }

    private void write() {
        try {
            file.replace(JSON.toJson(unwritten.getAndSet(null)));
            writeFailure = null;
        } catch (IOException e) {
            writeFailure = "cannot write to the volume: " + e;
        }
    }
}
