package io.redisclusterplus.sync.fill;

import io.redisclusterplus.redis.BacklogMargin;
import io.redisclusterplus.redis.CommandStream;
import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.Redis;
import io.redisclusterplus.redis.StandInMaster;
import io.redisclusterplus.sync.fill.table.SnapshotId;
import io.redisclusterplus.text.Text;
import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.time.Waits;
import io.redisclusterplus.wire.Address;
import java.io.Closeable;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.ByteBuffer;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The writes that the master takes between a snapshot and the handover.
 *
 * <p>Usually the master's backlog holds them all, and this only watches. Once a quarter of the backlog is used, it
 * collects them in a {@link Spool}, so that they cost neither side memory, and plays them to the local Redis after the
 * snapshot until the backlog covers the rest with room to spare.
 */
final class MissedWrites implements Closeable {
    private static final Logger LOG = LoggerFactory.getLogger(MissedWrites.class);
    private static final double COLLECT_FROM = 0.25;

    private static final Duration WATCH_EVERY = Duration.ofMillis(25);
    private static final double BARELY_USED = 0.001;
    private static final Duration WATCH_IDLE_EVERY = Duration.ofMillis(150);
    private static final int BUFFER_BYTES = 256 << 10;

    private final Address master;
    private final Filler.Settings settings;
    private final SnapshotId snapshot;
    private volatile @Nullable Spool spool;
    private volatile boolean needed = true;

    MissedWrites(Address master, Filler.Settings settings, SnapshotId snapshot) {
        this.master = master;
        this.settings = settings;
        this.snapshot = snapshot;
    }

    /** Watches, then collects, until they are no longer needed. */
    void collect() throws IOException {
        try (Redis redis = settings.connect(master)) {
            for (double used;
                    needed && (used = continuing(redis).backlogUsedSince(snapshot.offset())) < COLLECT_FROM; ) {
                Waits.sleep(used < BARELY_USED ? WATCH_IDLE_EVERY : WATCH_EVERY);
            }
            if (needed) {
                spoolWrites();
            }
        } catch (IOException e) {
            if (needed) {
                throw e;
            }
        }
    }

    private void spoolWrites() throws IOException {
        Login login = settings.logins().redis().get();

        try (CommandStream writes = CommandStream.after(master, login, snapshot.replicationId(), snapshot.offset());
                Arena arena = Arena.ofConfined()) {
            Spool file =
                    new Spool(settings.limits().spoolFolder(), settings.limits().spoolBytes());
            spool = file;
            LOG.info(
                    "The master's writes may outrun its backlog; keeping them in {}",
                    settings.limits().spoolFolder());
            ByteBuffer buffer = arena.allocate(BUFFER_BYTES).asByteBuffer();
            while (needed) {
                writes.readSome(buffer.clear());
                file.append(buffer.flip());
            }
        }
    }

    /** Returns when the master can safely continue from where the loaded Redis is. */
    void replay(StandInMaster standIn, Redis local) throws IOException {
        try (Redis redis = settings.connect(master);
                Arena arena = Arena.ofConfined()) {
            ByteBuffer buffer = arena.allocate(BUFFER_BYTES).asByteBuffer();
            while (!withinBacklog(redis, local.info("replication").offset())) {
                standIn.skipAcknowledgements();
                playFor(Deadline.in(WATCH_EVERY), standIn, buffer);
            }
        }
        needed = false;
    }

    private boolean withinBacklog(Redis redis, long offset) throws IOException {
        return BacklogMargin.TO_FINISH_A_FILL.isLeft(sameHistory(redis), snapshot.replicationId(), offset);
    }

    private void playFor(Deadline deadline, StandInMaster standIn, ByteBuffer buffer) throws IOException {
        while (!deadline.passed()) {
            Spool file = spool;
            buffer.clear();
            if (file != null) {
                file.take(buffer);
            }
            if (buffer.flip().hasRemaining()) {
                standIn.send(buffer);
            } else {
                Waits.sleep(Duration.ofMillis(1));
            }
        }
    }

    /** Fails unless the master can continue from the snapshot. */
    Info continuing(Redis redis) throws IOException {
        Info info = sameHistory(redis);
        if (!info.canContinue(snapshot.replicationId(), snapshot.offset())) {
            throw new IOException("the master's backlog of " + Text.size(info.backlogBytes())
                    + " no longer reaches back to the snapshot. Raise repl-backlog-size");
        }
        return info;
    }

    private Info sameHistory(Redis redis) throws IOException {
        Info info = redis.info("replication");
        if (!info.replicationId().equals(snapshot.replicationId())) {
            throw new IOException("the Redis at " + master + " is not the master that the snapshot came from");
        }
        return info;
    }

    @Override
    public void close() throws IOException {
        Spool file = spool;
        if (file != null) {
            file.close();
        }
    }
}
