package io.redisclusterplus.sync.shard;

import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.redis.ClusterNodes;
import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.redis.RedisConnector;
import io.redisclusterplus.sync.fill.FillProgress;
import io.redisclusterplus.sync.fill.Filler;
import io.redisclusterplus.sync.role.BackupReceiver;
import io.redisclusterplus.sync.role.FillBackoff;
import io.redisclusterplus.sync.role.FillTask;
import io.redisclusterplus.sync.role.GroupToken;
import io.redisclusterplus.sync.role.MemberStateStore;
import io.redisclusterplus.sync.role.RoleContext;
import io.redisclusterplus.sync.task.Bookkeeping;
import io.redisclusterplus.sync.task.TaskScope;
import io.redisclusterplus.sync.task.Threads;
import io.redisclusterplus.sync.volume.CopyKeeper;
import io.redisclusterplus.text.Text;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.Link;
import io.redisclusterplus.wire.Load;
import io.redisclusterplus.wire.ShardOrder;
import io.redisclusterplus.wire.ShardState;
import io.redisclusterplus.wire.Slots;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Decides what a sharded member's Redis is, each time that it waits at its gate. It starts as a replica with a fresh
 * copy, or as master when the operator names this very attempt. So one that restarts empty is never a master that
 * replicas follow.
 */
public final class ShardStartup implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(ShardStartup.class);
    private static final Duration TIMEOUT = Duration.ofSeconds(2);

    /** Once may have been a kill. */
    private static final int FAILED_STARTS_OF_DAMAGED_FILES = 2;

    /** Any other copy beats it. It is still a copy, so its shard does not start empty. */
    private static final ShardState.Saved DAMAGED = new ShardState.Saved(Long.MIN_VALUE, false, 0, Slots.NONE);

    private final StartGate gate;
    private final CopyKeeper copies;
    private final DataFolder data;
    private final Downloads downloads;
    private final Threads threads;
    private final RedisConnector connector;
    private final GroupToken token;
    private final MemberStateStore stateStore;
    private final FillBackoff retries;
    private volatile @Nullable FillTask fill;
    private volatile ShardState.@Nullable Gate waiting;
    private volatile boolean receiving;
    private boolean copyLoaded;
    private volatile int startsWithoutLoading;

    /** See {@link Filler#download}. */
    public interface Downloads {
        void download(Filler.Order order, FillProgress progress, Path file, TaskScope.Job start) throws IOException;
    }

    public ShardStartup(RoleContext context, StartGate gate, DataFolder data, Downloads downloads, CopyKeeper copies) {
        this.copies = copies;
        this.gate = gate;
        this.data = data;
        this.downloads = downloads;
        threads = context.threads();
        connector = context.connector();
        token = context.token();
        stateStore = context.stateStore();
        retries = new FillBackoff(context.clock());
    }

    boolean aof() {
        return data.aof();
    }

    ShardState.@Nullable Gate waiting() {
        return waiting;
    }

    Optional<FillProgress> filling() {
        return Optional.ofNullable(fill)
                .map(FillTask::progress)
                .filter(progress -> progress.stage() != FillProgress.Stage.HANDED_OVER);
    }

    @Nullable
    String problem() {
        return retries.problem();
    }

    synchronized void whileDown(Assignment assignment, ShardOrder order) throws IOException {
        copyLoaded = false;
        // Looked at before the gate, which the fill may open at any moment.
        boolean started = filling()
                .filter(progress -> progress.stage() == FillProgress.Stage.CATCHING_UP)
                .isPresent();
        Optional<Instant> since = gate.waitingSince();
        if (since.isEmpty() || receiving || stillFilling(assignment, started)) {
            waiting = null;
            return;
        }
        String attempt = since.get().toString();
        Assignment.Master master = assignment.master();
        if (attempt.equals(order.startAsMaster())) {
            LOG.info("Starting as master, {}", data.saved().isPresent() ? "from the saved copy" : "empty");
            waiting = null;
            data.prepareMaster();
            startsWithoutLoading++;
            gate.open(data.hasAof());
        } else if (master != null && assignment.source() != null && retries.due(assignment)) {
            waiting = null;
            Filler.Order fetch = retries.nextFill(assignment);
            fill = new FillTask(
                    threads,
                    progress -> downloads.download(fetch, progress, data.incoming(), () -> startAsReplica(master)),
                    fetch.policy(),
                    master);
        } else {
            waiting = new ShardState.Gate(attempt, gate.minutesSince(since.get()), saved().orElse(null));
        }
    }

    private Optional<ShardState.Saved> saved() {
        try {
            return data.saved().map(copy -> startsWithoutLoading < FAILED_STARTS_OF_DAMAGED_FILES ? copy : DAMAGED);
        } catch (IOException e) {
            return Optional.of(DAMAGED);
        }
    }

    private void releaseSavedCopy(Info master) throws IOException {
        ShardState.Saved saved = saved().orElse(null);
        if (DAMAGED.equals(saved)) {
            copies.setDamagedFilesAside(true);
        } else if (saved != null && data.wasMasters()) {
            copies.releaseFiles(data.hasAof() ? OptionalLong.empty() : OptionalLong.of(saved.offset()), master);
        }
    }

    /** A fill that let Redis start is over too if Redis is at the gate again. */
    private boolean stillFilling(Assignment assignment, boolean started) {
        FillTask task = fill;
        if (task == null) {
            return false;
        }
        IOException failure = task.failure();

        if (failure == null && task.serves(assignment) && !started) {
            return true;
        }
        close();
        if (failure != null || started) {
            retries.failed(
                    requireNonNullElse(
                            failure,
                            new IOException("Redis stopped with its copy. Its log says why; usually it is"
                                    + " older than the source's Redis, or ran out of memory")),
                    task.progress().generation());
        }
        return false;
    }

    private void startAsReplica(Assignment.Master master) throws IOException {
        try (RedisCommands redis = connector.commands(master.address(), token::login, TIMEOUT)) {
            Info info = redis.info("server", "replication");
            if (!info.isMaster() || !info.runId().equals(master.runId())) {
                throw new IOException("the shard has another master now");
            }
            ClusterNodes nodes = ClusterNodes.of(redis);
            releaseSavedCopy(info);
            data.prepareReplica(nodes);
        }
        gate.open(false);
    }

    /** Takes note that Redis runs. */
    void running(Info own, Bookkeeping bookkeeping) throws IOException {
        waiting = null;
        startsWithoutLoading = own.loading() ? startsWithoutLoading : 0;
        FillTask task = fill;
        if (task != null && own.linkUp()) {
            stateStore.filled(MemberStateStore.Filled.by(task.progress()));
            task.progress().linked();
            retries.succeeded();
            copyLoaded = true;
            fill = null;
        } else if (task != null && task.failure() != null) {
            close();
        }
        if (copyLoaded) {
            bookkeeping.attempt("delete the copy that Redis has loaded", () -> {
                data.dropLoadedCopy();
                copyLoaded = false;
            });
        }
    }

    /** Takes a part of a backup in. Redis starts from it when the operator has seen every slot loaded somewhere. */
    public void load(Link link, Load load, BooleanSupplier neverHadMaster) throws IOException {
        try {
            reserve(neverHadMaster);
        } catch (IOException e) {
            link.refuse(Text.reason(e));
            return;
        }
        try (FileChannel file = FileChannel.open(
                data.incoming(),
                StandardOpenOption.CREATE,
                StandardOpenOption.TRUNCATE_EXISTING,
                StandardOpenOption.WRITE)) {
            Slots slots = Slots.NONE.plus(requireNonNullElse(load.slots(), Slots.ALL));
            BackupReceiver.receive(link, load, bytes -> {
                while (bytes.hasRemaining()) {
                    file.write(bytes);
                }
            });
            file.force(false);
            data.keepBackup(slots);
        } catch (IOException | IllegalArgumentException e) {
            link.refuse(Text.reason(e));
            return;
        } finally {
            receiving = false;
        }
        link.send(new Load.Done());
    }

    private synchronized void reserve(BooleanSupplier neverHadMaster) throws IOException {
        if (!neverHadMaster.getAsBoolean()
                || receiving
                || fill != null
                || gate.waitingSince().isEmpty()
                || (data.saved().isPresent() && !data.holdsBackup())) {
            throw new IOException("this member has data or has started, and a backup overwrites nothing");
        }
        receiving = true;
    }

    @Override
    public void close() {
        FillTask task = fill;
        fill = null;
        if (task != null) {
            task.stop();
        }
    }
}
