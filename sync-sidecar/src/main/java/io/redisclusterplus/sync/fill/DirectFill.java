package io.redisclusterplus.sync.fill;

import io.redisclusterplus.redis.BacklogMargin;
import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.Redis;
import io.redisclusterplus.redis.SettingsWriter;
import io.redisclusterplus.redis.StandInMaster;
import io.redisclusterplus.sync.fill.wave.DirectOffer;
import io.redisclusterplus.sync.fill.wave.DirectPolicy;
import io.redisclusterplus.sync.settings.FillStage;
import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.time.MonotonicClock;
import io.redisclusterplus.time.Waits;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.PodContract;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Has the local Redis take a full sync from the source's Redis, and watches over it.
 *
 * <p>Redis gets one attempt: its login is taken away as soon as the snapshot has begun to come. It keeps its old data
 * until the new is complete, as it does with a table.
 */
final class DirectFill {
    private static final Logger LOG = LoggerFactory.getLogger(DirectFill.class);
    private static final Duration LOOK_EVERY = Duration.ofMillis(10);
    private static final Duration LOOK_AT_LEAST_EVERY = Duration.ofMillis(100);
    private static final Duration SIGN_OF_LIFE = Duration.ofSeconds(1);
    private static final Duration TIME_TO_REACH = Duration.ofSeconds(1);
    private static final Duration TIME_TO_BEGIN = Duration.ofSeconds(15);

    /** The source may have to wait for another fork of its Redis to end. */
    private static final Duration TIME_IN_QUEUE = Duration.ofMinutes(2);

    /** Between two stages of a sync, Redis shows no sign of either for a moment. */
    private static final Duration GAP = Duration.ofMillis(500);

    private static final String RECEIVED = "total_net_repl_input_bytes";

    /** Less than the line that begins a snapshot. A master that is about to fork sends a newline every second. */
    private static final int HANDSHAKE_BYTES = 40;

    private final Filler.Settings settings;
    private final Filler.Order order;
    private final SourceLink source;
    private final Redis local;
    private final FillProgress progress;
    private boolean supervised = true;
    private boolean linked;

    DirectFill(Filler.Settings settings, Filler.Order order, SourceLink source, Redis local, FillProgress progress) {
        this.settings = settings;
        this.order = order;
        this.source = source;
        this.local = local;
        this.progress = progress;
    }

    /** Whether the source's Redis can be reached from here, and has the history of {@code master}. */
    boolean suits(DirectOffer offer, Info master) {
        if (offer.sourceRunId().equals(master.runId())) {
            return true;
        }
        try (Redis redis = new Redis(redisOf(offer), settings.logins().redis(), TIME_TO_REACH)) {
            Info info = redis.info("server", "replication");
            return info.runId().equals(offer.sourceRunId())
                    && info.linkUp()
                    && info.replicationId().equals(master.replicationId());
        } catch (IOException e) {
            LOG.info("Reading the table, because the source's Redis is out of reach: {}", e.getMessage());
            return false;
        }
    }

    private Address redisOf(DirectOffer offer) {
        return new Address(order.source().host(), offer.redisPort());
    }

    /** Returns when Redis follows {@code master}, which is or is followed by the source's Redis. */
    void run(DirectOffer offer, Redis master, boolean fromMaster, FillStage loadMode) throws IOException {
        Login login = settings.logins().replication().get();
        Address from = fromMaster ? master.address() : redisOf(offer);
        source.acceptDirect();
        progress.goDirect();
        try (SettingsWriter.Loan forLoad = settings.live().during(loadMode, local);
                Closeable settled = this::endLoad;
                SettingsWriter.Loan untilLoad = loadMode == FillStage.LOADING_BESIDE_OLD_DATA
                        ? settings.live().during(FillStage.AWAITING_SNAPSHOT, local)
                        : () -> {}) {
            progress.expect(offer.dataBytes());
            progress.reach(FillProgress.Stage.LOADING);
            // Naming the master that it has already would do nothing.
            local.replicaOf(PodContract.NOWHERE);
            long received = local.info("stats").number(RECEIVED);
            SettingsWriter.replicate(local, from, login);
            awaitBeginning(received, TIME_TO_BEGIN);
            awaitLink(received, untilLoad::close);
        }
        progress.reach(FillProgress.Stage.CATCHING_UP);
        if (fromMaster) {
            SettingsWriter.setMasterLogin(local, login);
        } else {
            catchUpWith(master, from);
            MasterHandoff.to(
                    MonotonicClock.SYSTEM,
                    master.address(),
                    login,
                    local,
                    order.timeout().stretch(TIME_TO_BEGIN));
        }
        finish();
    }

    /**
     * The same for a replica in Redis Cluster, which can follow none but its master and does so by itself. It loads
     * through a file, which is then the copy on its volume.
     */
    void runInCluster(DirectOffer offer, Filler.ClusterReplica replica) throws IOException {
        source.acceptDirect();
        progress.expect(offer.dataBytes());
        progress.goDirect();
        progress.reach(FillProgress.Stage.LOADING);
        replica.startWithoutCopy();
        long received = awaitStart().number(RECEIVED);
        try (SettingsWriter.Loan forLoad = settings.live().during(FillStage.LOADING_THROUGH_FILE, local)) {
            SettingsWriter.setMasterLogin(local, settings.logins().replication().get());
            awaitBeginning(received, order.direct() == DirectPolicy.ALWAYS ? TIME_IN_QUEUE : TIME_TO_BEGIN);
            awaitLink(received, () -> {});
        }
        finish();
    }

    /** The source keeps the master's backlog raised until now. */
    private void finish() {
        reportIfDue(Deadline.in(Duration.ZERO), DirectOffer.Stage.DONE);
        progress.reach(FillProgress.Stage.HANDED_OVER);
    }

    private Info awaitStart() throws IOException {
        for (Deadline deadline = Deadline.in(TIME_TO_BEGIN); ; Waits.sleep(LOOK_EVERY)) {
            try {
                return local.info("stats");
            } catch (IOException e) {
                if (deadline.passed() || !Redis.nothingListens(e)) {
                    throw e;
                }
            }
        }
    }

    private void awaitBeginning(long receivedBefore, Duration patience) throws IOException {
        Deadline deadline = Deadline.in(order.timeout().stretch(patience));
        Deadline report = Deadline.in(SIGN_OF_LIFE);
        for (; !hasBegun(look(), receivedBefore); Waits.sleep(LOOK_EVERY)) {
            if (deadline.passed()) {
                throw new IOException("Redis did not begin to sync from the source's Redis; its log says why");
            }
            report = reportIfDue(report, DirectOffer.Stage.ACCEPTED);
        }
        SettingsWriter.setMasterLogin(local, Login.NO_RECONNECT);
    }

    private void awaitLink(long receivedBefore, Runnable whileLoading) throws IOException {
        Deadline broken = Deadline.in(GAP);
        Duration pause = LOOK_EVERY;
        for (Deadline report = Deadline.in(Duration.ZERO); ; Waits.sleep(pause)) {
            // Each look holds the load up a little, and its end is noticed within a fiftieth of its time.
            pause = Collections.min(List.of(pause.plus(pause.dividedBy(50)), LOOK_AT_LEAST_EVERY));
            report = reportIfDue(report, DirectOffer.Stage.BEGUN);
            Info info = look();
            progress.loaded(Math.max(0, info.number(RECEIVED) - receivedBefore - progress.loadedBytes()));
            if (info.linkUp()) {
                linked = true;
                return;
            }
            if (info.loading()) {
                whileLoading.run();
            }
            broken = isUnderWay(info) ? Deadline.in(GAP) : broken;
            if (broken.passed()) {
                throw new IOException(
                        "Redis's sync from the source's Redis broke off. " + StandInMaster.WHY_LOADS_FAIL);
            }
        }
    }

    private Info look() throws IOException {
        return local.info("persistence", "stats", "replication");
    }

    /** A snapshot that Redis refuses can come and go between two looks. */
    private static boolean hasBegun(Info info, long receivedBefore) {
        return isUnderWay(info) || info.linkUp() || info.number(RECEIVED) - receivedBefore > HANDSHAKE_BYTES;
    }

    private static boolean isUnderWay(Info info) {
        return info.syncing() || info.loading();
    }

    /** A source's sidecar that has gone is no reason to give up a sync that its Redis goes on with. */
    private Deadline reportIfDue(Deadline due, DirectOffer.Stage stage) {
        if (!supervised || !due.passed()) {
            return due;
        }
        try {
            source.report(stage);
        } catch (IOException e) {
            LOG.debug("The source's sidecar has gone: {}", e.getMessage());
            supervised = false;
        }
        return Deadline.in(SIGN_OF_LIFE);
    }

    /**
     * Leaving makes the source end a sync that is not done. Until it has ended, Redis takes no role and no settings.
     */
    private void endLoad() throws IOException {
        if (!linked) {
            source.close();
            Waits.despiteInterrupt(() -> local.awaitEndOfLoad(TIME_TO_BEGIN));
        }
    }

    /**
     * The source's Redis passes the master's writes on, until the master's backlog covers the rest with room to spare.
     */
    private void catchUpWith(Redis master, Address from) throws IOException {
        Deadline report = Deadline.in(Duration.ZERO);
        for (Deadline deadline = Deadline.in(TIME_IN_QUEUE); ; Waits.sleep(LOOK_EVERY)) {
            report = reportIfDue(report, DirectOffer.Stage.BEGUN);
            Info own = local.info("replication");
            Info theirs = master.info("replication");
            if (BacklogMargin.TO_FINISH_A_FILL.isLeft(theirs, own.replicationId(), own.offset())) {
                return;
            }
            if (!own.linkedTo(from) || deadline.passed()) {
                throw new IOException("Redis could not catch up with the master by way of the source's Redis");
            }
        }
    }
}
