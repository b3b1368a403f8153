package io.redisclusterplus.sync.singlemaster;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNullElse;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.Redis;
import io.redisclusterplus.redis.SettingsWriter;
import io.redisclusterplus.redis.StandInMaster;
import io.redisclusterplus.sync.replica.BackupReceiver;
import io.redisclusterplus.sync.replica.BackupReceiver.UnfitException;
import io.redisclusterplus.sync.replica.RoleContext;
import io.redisclusterplus.sync.settings.FillStage;
import io.redisclusterplus.sync.task.Bookkeeping;
import io.redisclusterplus.sync.task.Threads;
import io.redisclusterplus.text.Text;
import io.redisclusterplus.wire.BackupLoad;
import io.redisclusterplus.wire.Link;
import io.redisclusterplus.wire.PodContract;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The sidecar's side of a {@link BackupLoad} in a group with one master. Redis keeps what it is sent only when the mark
 * that ends it follows.
 *
 * <p>The operator elects a whole copy at once, and only a loaded backup can be measured. So from before the load until
 * the backup is known to fit, what Redis has is {@link #unproven}. A file says so, which lasts as long as the data may.
 */
public final class BackupLoader {
    private static final Logger LOG = LoggerFactory.getLogger(BackupLoader.class);
    private static final Duration LOOK_EVERY = Duration.ofMillis(20);
    /** A header, the end marker, and the checksum that stands for none. */
    private static final String EMPTY_RDB = "REDIS0009\377" + "\0".repeat(Long.BYTES);

    private final RoleContext context;
    private final BackupReceiver receiver;
    private final Path note;
    private volatile boolean noted;

    private interface Content {
        void sendTo(StandInMaster standIn) throws IOException;
    }

    /** {@code folder} is on the member's volume, if it has one. */
    public BackupLoader(RoleContext context, Path folder) {
        this.context = context;
        receiver = new BackupReceiver(context.stateStore());
        note = folder.resolve("unproven-backup");
        noted = Files.exists(note);
    }

    /** Whether what Redis has must not pass for a copy of the group's data. */
    public boolean unproven() {
        return noted && !receiver.hadMaster();
    }

    /** For each turn. A group may start without its backup, and no later group must take its data for unproven. */
    public void observe() {
        try {
            if (noted && receiver.hadMaster()) {
                dropNote();
            }
        } catch (IOException e) {
            LOG.warn("Could not delete {}: {}", note, Text.reason(e));
        }
    }

    private void dropNote() throws IOException {
        Files.deleteIfExists(note);
        noted = false;
    }

    public synchronized void serve(Link link, BackupLoad load) throws IOException {
        receiver.serve(link, load, () -> {
            try (Redis local = connect()) {
                Info before = local.info();
                if (before.loading() || (!noted && (before.whole() || before.hasKeys()))) {
                    throw new IOException("this Redis has data already, and a backup overwrites nothing");
                }
                receiver.checkFits(load);
                checkDatabases(local, load);
                Files.writeString(note, "");
                noted = true;
                discard(local);
                prove(link, load, local, before);
                dropNote();
            }
        });
    }

    private Redis connect() {
        return new Redis(context.redis().address(), context.token().login());
    }

    private static void checkDatabases(Redis local, BackupLoad load) throws IOException {
        int databases = Integer.parseInt(local.setting("databases").orElseThrow());
        if (load.lastDatabase() >= databases) {
            throw new UnfitException("the backup has keys in database " + load.lastDatabase() + ", and the group has "
                    + databases + " databases. Set spec.config.databases to " + (load.lastDatabase() + 1) + " or more");
        }
    }

    private void prove(Link link, BackupLoad load, Redis local, Info before) throws IOException {
        try {
            pass(local, FillStage.LOADING_BESIDE_OLD_DATA, standIn -> receiver.receive(link, load, standIn::send));
            Info after = local.info();
            receiver.checkFits(after);
            if (after.number("evicted_keys") > before.number("evicted_keys")) {
                throw new UnfitException("Redis evicted some of the backup's keys. Raise the memory in spec.resources");
            }
        } catch (IOException e) {
            throw after(e, () -> discard(local));
        }
    }

    /** Redis may have died, which must not hide why. */
    private static IOException after(IOException failure, Bookkeeping.Step cleanUp) {
        try {
            cleanUp.run();
        } catch (IOException also) {
            failure.addSuppressed(also);
        }
        return failure;
    }

    /** A replica takes no FLUSHALL. A load through a file also replaces the dump on its volume. */
    private void discard(Redis local) throws IOException {
        if (unproven() && local.info("keyspace").hasKeys()) {
            pass(local, FillStage.LOADING_THROUGH_FILE, standIn -> standIn.send(ISO_8859_1.encode(EMPTY_RDB)));
        }
    }

    private void pass(Redis local, FillStage stage, Content content) throws IOException {
        try (SettingsWriter.Loan forLoad = context.upkeep().settings().during(stage, local)) {
            try (StandInMaster standIn = StandInMaster.of(local, StandInMaster.randomId(), 0)) {
                sendWatching(standIn, content);
            } catch (IOException e) {
                throw after(e, () -> detach(local));
            }
            detach(local);
        }
    }

    private void detach(Redis local) throws IOException {
        if (!receiver.hadMaster()) {
            local.awaitEndOfLoad(BackupLoad.TIME_TO_END);
            local.replicaOf(PodContract.NOWHERE);
        }
    }

    /** A Redis that is loading answers only between two pieces of the file, so another thread asks it. */
    private void sendWatching(StandInMaster standIn, Content content) throws IOException {
        AtomicReference<@Nullable UnfitException> unfit = new AtomicReference<>();
        Threads.Running watcher = context.threads().start("restore", () -> {
            try (Redis watched = connect()) {
                while (true) {
                    context.clock().sleep(LOOK_EVERY);
                    Info now = watched.info("memory", "persistence");
                    if (now.loading()) {
                        receiver.checkFits(now);
                    }
                }
            } catch (UnfitException e) {
                unfit.set(e);
                standIn.close();
            } catch (IOException e) {
                LOG.debug("Stopped watching the load: {}", Text.reason(e));
            }
        });
        try {
            String mark = StandInMaster.randomId();
            standIn.send(US_ASCII.encode("$EOF:" + mark + "\r\n"));
            content.sendTo(standIn);
            standIn.send(US_ASCII.encode(mark));
            standIn.awaitLoaded();
        } catch (IOException e) {
            throw requireNonNullElse(unfit.get(), e);
        } finally {
            watcher.interrupt();
        }
    }
}
