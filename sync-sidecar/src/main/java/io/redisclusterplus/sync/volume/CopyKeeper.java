package io.redisclusterplus.sync.volume;

import static java.util.Objects.requireNonNullElseGet;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.time.MonotonicClock;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sees to it that a member's copy does not go unnoticed. It is saved before the group hibernates. If it has writes of
 * its own when a fill replaces it, or cannot be loaded, its files are kept aside and the operator is told.
 */
public final class CopyKeeper {
    private static final Logger LOG = LoggerFactory.getLogger(CopyKeeper.class);
    private static final Duration REPORT_FOR = Duration.ofHours(24);
    private static final Duration LOOK_AT_ROOM_EVERY = Duration.ofSeconds(5);
    /** A fork that is ended again and again must not keep a member from being filled. */
    private static final Duration TIME_TO_SAVE = Duration.ofMinutes(5);

    private final MonotonicClock clock;
    private final RedisCommands redis;
    private final @Nullable KeptFiles files;
    private final @Nullable Volume volume;
    private final @Nullable ModeKeeper mode;
    private volatile @Nullable Loss loss;
    private volatile boolean savedToStop;
    private Deadline lookAtRoom;
    private @Nullable SaveOnDemand lastSave;
    private @Nullable Release release;
    private boolean setAside;
    private String ledUnder = "";
    private List<Object> writeCount = List.of();
    private long writtenUpTo;

    private record Loss(String words, Deadline forgotten) {}

    /** The giving up of one copy. {@code save} is null once that is done. */
    private record Release(List<String> copy, @Nullable SaveOnDemand save, Deadline limit) {}

    /** Without a volume the last three are null, and with shards the last is. */
    public CopyKeeper(
            MonotonicClock clock,
            RedisCommands redis,
            @Nullable KeptFiles files,
            @Nullable ModeKeeper mode,
            @Nullable Volume volume) {
        this.mode = mode;
        this.clock = clock;
        this.redis = redis;
        this.files = files;
        this.volume = volume;
        lookAtRoom = clock.in(LOOK_AT_ROOM_EVERY);
    }

    public boolean hasVolume() {
        return files != null;
    }

    public @Nullable Volume volume() {
        return volume;
    }

    /**
     * Notes, on each turn, the offset of the last write. A master's offset also moves with its pings, which are no
     * writes.
     */
    public void observe(Info own) {
        setAside &= own.loading();
        ledUnder = own.isMaster() ? own.replicationId() : ledUnder;
        List<Object> count = List.of(own.replicationId(), own.number("rdb_changes_since_last_save"));
        writtenUpTo = count.equals(writeCount) ? writtenUpTo : own.offset();
        writeCount = count;
    }

    /** While no Redis listens. A shard's is not started here, since it needs a role first. */
    public void letRedisStart() throws IOException {
        if (mode != null && volume != null) {
            mode.start(volume.modeInForce());
        }
    }

    /** Starts a shard's master from what its folder has. */
    public void startShardsMaster(StartGate gate) throws IOException {
        if (mode == null) {
            gate.open(false);
        } else {
            mode.start(false);
        }
    }

    public void keepMode(Info own) throws IOException {
        if (mode != null) {
            mode.keep(own);
        }
    }

    public void freeRoom() throws IOException {
        if (files != null && lookAtRoom.passed()) {
            lookAtRoom = clock.in(LOOK_AT_ROOM_EVERY);
            files.dropIfRoomIsShort();
        }
    }

    /** {@code atRest} is null unless the group hibernates, and this Redis has a copy and takes no writes. */
    public void saveToStop(@Nullable Info atRest) throws IOException {
        savedToStop = savedToStop && atRest != null;
        lastSave = atRest == null ? null : requireNonNullElseGet(lastSave, () -> new SaveOnDemand(redis));
        if (atRest != null && lastSave != null) {
            savedToStop = lastSave.ended(atRest) && !atRest.saveFailed();
        }
    }

    /** For any thread. */
    public boolean savedToStop() {
        return savedToStop;
    }

    /**
     * Prepares for the running Redis's copy to be replaced by the master's. Call it on each turn until it says that it
     * may be.
     *
     * @param terms the term of each replication id that this Redis has met
     */
    public boolean release(Info own, Map<String, Long> terms, Info master, OptionalLong mastersTerm)
            throws IOException {
        Optional<Lineage> loaded = Optional.ofNullable(volume).flatMap(kept -> kept.lineage(own));
        Optional<String> writes = loaded.orElseGet(() -> inMemory(own, terms)).beyond(master, mastersTerm);
        if (!own.hasKeys() || writes.isEmpty()) {
            return true;
        }
        List<String> copy = List.of(own.runId(), own.replicationId());
        if (release == null || !release.copy().equals(copy)) {
            release = new Release(copy, new SaveOnDemand(redis), clock.in(TIME_TO_SAVE));
        }
        SaveOnDemand save = release.save();
        if (save != null
                && (files == null || loaded.isPresent() || release.limit().passed() || save.ended(own))) {
            release = new Release(copy, null, release.limit());
            report(
                    writes.get(),
                    files == null ? "It has no volume to keep them on" : files.keep(KeptFiles.Reason.DISCARDED));
        }
        return release.save() == null;
    }

    private Lineage inMemory(Info own, Map<String, Long> terms) {
        Long term = terms.get(own.replicationId());
        return new Lineage(
                Set.of(own.replicationId()),
                term == null ? OptionalLong.empty() : OptionalLong.of(term),
                writtenUpTo,
                own.replicationId().equals(ledUnder));
    }

    /** The same for the files of a shard's former master that has not started. An AOF has no {@code offset}. */
    public void releaseFiles(OptionalLong offset, Info master) {
        Set<String> ids = offset.isPresent() ? Set.of(master.text("master_replid2")) : Set.of();
        Optional<String> writes =
                new Lineage(ids, OptionalLong.empty(), offset.orElse(0), true).beyond(master, OptionalLong.empty());
        if (files != null && writes.isPresent()) {
            report(writes.get(), files.keep(KeptFiles.Reason.DISCARDED));
        }
    }

    /**
     * Moves files that Redis cannot load out of its way, once until it has run again. Another member must have the
     * data. A master's files count as {@code maybeNewest} anyway.
     */
    public void setDamagedFilesAside(boolean maybeNewest) throws IOException {
        if (files != null && !setAside) {
            String fate = files.keep(KeptFiles.Reason.DAMAGED);
            files.deleteOriginals();
            setAside = true;
            LOG.warn("Redis cannot load its files, so it is filled anew. {}", fate);
            if (maybeNewest || (volume != null && volume.wasMasters())) {
                report("could not load its files, and may have had writes", fate);
            }
        }
    }

    private void report(String writes, String fate) {
        Loss now = new Loss(writes + " that the master lacks, and gave them up. " + fate, clock.in(REPORT_FOR));
        loss = now;
        LOG.warn("This member {}", now.words());
    }

    /** For any thread. */
    public Optional<String> discarded() {
        return Optional.ofNullable(loss)
                .filter(last -> !last.forgotten().passed())
                .map(Loss::words);
    }
}
