package io.redisclusterplus.sync.shard;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.sync.fill.FillProgress;
import io.redisclusterplus.sync.fill.Filler;
import io.redisclusterplus.sync.fill.wave.DirectPolicy;
import io.redisclusterplus.sync.replica.BackupReceiver;
import io.redisclusterplus.sync.replica.FillAttempts;
import io.redisclusterplus.sync.replica.RoleContext;
import io.redisclusterplus.sync.volume.CopyKeeper;
import io.redisclusterplus.sync.volume.StartGate;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.BackupLoad;
import io.redisclusterplus.wire.Link;
import io.redisclusterplus.wire.ShardOrder;
import io.redisclusterplus.wire.ShardState;
import io.redisclusterplus.wire.Slots;
import io.redisclusterplus.wire.Transport;
import java.io.IOException;
import java.time.Instant;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Decides what a sharded member's Redis is, each time that it waits at its gate. It starts as a replica with a fresh
 * copy, or as master when the operator names this very attempt. So one that restarts empty is never a master that
 * replicas follow.
 */
public final class ShardStartup {
    private static final Logger LOG = LoggerFactory.getLogger(ShardStartup.class);

    /** One start that fails may have been a kill. Two show that Redis cannot load its files. */
    private static final int FAILED_STARTS_OF_DAMAGED_FILES = 2;

    /** Any other copy beats it. It is still a copy, so its shard does not start empty. */
    private static final ShardState.Saved DAMAGED = new ShardState.Saved(Long.MIN_VALUE, false, 0, Slots.NONE);

    private final StartGate gate;
    private final CopyKeeper copies;
    private final DataFolder data;
    private final ClusterFills work;
    private final RoleContext context;
    private final FillAttempts fills;
    private volatile ShardState.@Nullable Gate waiting;
    private volatile boolean receiving;
    private boolean copyLoaded;
    private boolean filesComeTooLate;
    private volatile int startsWithoutLoading;

    /** Fills a member of Redis Cluster, as {@link Filler#fillInCluster} does. */
    public interface ClusterFills {
        void fill(Filler.Order order, FillProgress progress, Filler.ClusterReplica replica) throws IOException;
    }

    public ShardStartup(RoleContext context, StartGate gate, DataFolder data, ClusterFills work, CopyKeeper copies) {
        this.copies = copies;
        this.gate = gate;
        this.data = data;
        this.work = work;
        this.context = context;
        fills = context.follower().fills();
    }

    ShardState.@Nullable Gate waiting() {
        return waiting;
    }

    synchronized void whileDown(Assignment assignment, ShardOrder order) throws IOException {
        copyLoaded = false;
        dropFailedTrial();
        // Looked at before the gate, which the fill may open at any moment.
        boolean started = loadedItsFile();
        Optional<Instant> since = gate.waitingSince();
        if (since.isEmpty() || receiving || stillFilling(assignment, started)) {
            waiting = null;
            return;
        }
        if (data.hasStrayFiles()) {
            waiting = null;
            throw new IOException("its volume has Redis's files but no nodes.conf, so they are not those of a shard,"
                    + " and Redis is not started. Load them in a group with one shard, and restore its backup here."
                    + " To give the files up, delete the claim and the pod");
        }
        String attempt = since.get().toString();
        Assignment.Master master = assignment.master();
        if (attempt.equals(order.startAsMaster())) {
            LOG.info("Starting as master, {}", data.saved().isPresent() ? "from the saved copy" : "empty");
            waiting = null;
            data.prepareMaster();
            startsWithoutLoading++;
            copies.startShardsMaster(gate);
        } else if (master != null && assignment.source() != null && fills.due(assignment)) {
            waiting = null;
            Filler.Order next = fills.nextOrder(assignment);
            // A saved copy is given up only for one that is whole.
            boolean mayGoDirect = next.source().equals(master.sidecar()) && saved().isEmpty();
            startFill(mayGoDirect ? next : next.from(next.source(), DirectPolicy.NEVER), master, false);
        } else {
            waiting = new ShardState.Gate(attempt, gate.minutesSince(since.get()), saved().orElse(null));
        }
    }

    private void dropFailedTrial() throws IOException {
        if (!receiving && data.onTrial() && gate.waitingSince().isPresent()) {
            data.dropBackup();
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
        if (started && !fills.hasFailed()) {
            fills.failed(new IOException("Redis stopped with its copy. Its log says why; usually it is"
                    + " older than the source's Redis, or ran out of memory"));
        }
        if (started
                || fills.isAt(FillProgress.Stage.HANDED_OVER)
                || fills.hasFailed()
                || fills.isUnwanted(assignment)) {
            fills.end();
        }
        return fills.progress().isPresent();
    }

    private void startFill(Filler.Order order, Assignment.Master master, boolean running) {
        Filler.ClusterReplica replica =
                new ReplicaStarter(context, gate, data, master, running, this::releaseSavedCopy);
        fills.start(order, master, (same, progress) -> work.fill(order, progress, replica));
    }

    /**
     * For each turn of a running replica that its master cannot continue with. Reading the table costs it a restart, so
     * it asks the master's sidecar, which alone can offer a direct sync. Nothing can play it the writes that it misses
     * while it loads a file, so after one that came too late it insists on that.
     */
    void refill(Assignment assignment, Assignment.Master master) {
        if (loadedItsFile()) {
            fills.end();
            filesComeTooLate = true;
        }
        if (fills.progress().isEmpty() && assignment.source() != null && fills.due(assignment)) {
            Filler.Order next = fills.nextOrder(assignment);
            DirectPolicy direct = filesComeTooLate ? DirectPolicy.ALWAYS : next.direct();
            startFill(next.from(direct == DirectPolicy.NEVER ? next.source() : master.sidecar(), direct), master, true);
        }
    }

    private boolean loadedItsFile() {
        return fills.isAt(FillProgress.Stage.CATCHING_UP);
    }

    /** Whether a fill has Redis's login in hand. */
    boolean syncsDirectly() {
        return fills.progress().flatMap(FillProgress::transport).equals(Optional.of(Transport.DIRECT));
    }

    /** For each turn in which Redis runs. Fails while it is on trial with a backup, and so is no member yet. */
    void running(Assignment assignment, Info own) throws IOException {
        waiting = null;
        if (data.onTrial()) {
            if (!receiving) {
                // The sidecar that began the trial has died.
                ReplicaStarter.shutDown(context.redis());
            }
            throw new IOException("Redis is trying a backup");
        }
        startsWithoutLoading = own.loading() ? startsWithoutLoading : 0;
        settleFill(assignment, own);
        filesComeTooLate &= !own.linkUp();
        if (copyLoaded) {
            context.bookkeeping().attempt("delete the copy that Redis has loaded", () -> {
                data.dropLoadedCopy();
                copyLoaded = false;
            });
        }
    }

    private void settleFill(Assignment assignment, Info own) {
        if (own.linkUp() && loadedItsFile()) {
            fills.progress().ifPresent(FillProgress::linked);
        }
        boolean done = fills.isAt(FillProgress.Stage.HANDED_OVER);
        copyLoaded |= done;
        if (done
                || fills.hasFailed()
                || (fills.isUnwanted(assignment) && !loadedItsFile())
                || (own.linkUp() && !syncsDirectly())) {
            fills.end();
        }
    }

    /** Takes a part of a backup in. Redis starts from it when the operator has seen every slot loaded somewhere. */
    public void load(Link link, BackupLoad load) throws IOException {
        BackupReceiver receiver = new BackupReceiver(context.stateStore());
        receiver.serve(link, load, () -> {
            reserve();
            try {
                data.dropBackup();
                new BackupTrial(context, receiver, gate, data).run(link, load);
            } finally {
                receiving = false;
            }
        });
    }

    private synchronized void reserve() throws IOException {
        if (receiving
                || fills.progress().isPresent()
                || gate.waitingSince().isEmpty()
                || data.hasStrayFiles()
                || (data.saved().isPresent() && !data.holdsBackup())) {
            throw new IOException("this member has data or has started, and a backup overwrites nothing");
        }
        receiving = true;
        waiting = null;
    }
}
