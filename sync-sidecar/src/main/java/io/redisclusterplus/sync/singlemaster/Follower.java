package io.redisclusterplus.sync.singlemaster;

import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.sync.fill.FillProgress;
import io.redisclusterplus.sync.fill.Filler;
import io.redisclusterplus.sync.fill.MasterHandoff;
import io.redisclusterplus.sync.member.MemberStateStore;
import io.redisclusterplus.sync.member.RoleContext;
import io.redisclusterplus.sync.replica.FillBackoff;
import io.redisclusterplus.sync.replica.FillTask;
import io.redisclusterplus.sync.replica.MasterConnection;
import io.redisclusterplus.sync.settings.GroupToken;
import io.redisclusterplus.sync.task.Threads;
import io.redisclusterplus.sync.volume.CopyKeeper;
import io.redisclusterplus.text.Text;
import io.redisclusterplus.time.MonotonicClock;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Assignment;
import io.redisclusterplus.wire.PodContract;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the local Redis following the assigned master, and makes every decision that Redis would make by itself.
 *
 * <p>Left alone, a replica whose link breaks reconnects, and takes a full copy from whatever answers. So once the link
 * is up, its login is replaced with one that no master knows. After a break it gets the real login back only if the
 * process at the master's address is the assigned one and can continue by partial resync. Otherwise it is filled.
 * Thus an empty or foreign master never wipes it, and no member forks for it unasked.
 */
final class Follower implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Follower.class);

    /** Shorter than the master's repl-diskless-sync-delay, so a resync that turns out full is dropped before a fork. */
    private static final Duration LINK_TIMEOUT = Duration.ofSeconds(3);

    private final RedisCommands local;
    private final GroupToken token;
    private final MonotonicClock clock;
    private final Threads threads;
    private final Fills fills;
    private final CopyKeeper copies;
    private final MemberStateStore stateStore;
    private final FillBackoff retries;
    private final MasterConnection master;
    private @Nullable FillTask relaying;
    private boolean reconnectBlocked;
    private volatile @Nullable FillTask fill;

    Follower(RoleContext context, Fills fills, CopyKeeper copies) {
        this.copies = copies;
        clock = context.clock();
        threads = context.threads();
        local = context.redis();
        token = context.token();
        stateStore = context.stateStore();
        this.fills = fills;
        retries = new FillBackoff(clock);
        master = new MasterConnection(context);
    }

    Optional<FillProgress> filling() {
        return Optional.ofNullable(fill).map(FillTask::progress);
    }

    /** For any thread. A Redis that waits for the rest of a snapshot answers nothing, so the loop may be stuck. */
    void cancelUnwantedFill(Assignment assignment) {
        FillTask task = fill;
        if (task != null && !task.serves(assignment)) {
            task.cancel();
        }
    }

    /** Whether Redis is still linked to a former master. */
    boolean followsAnother(Assignment.Master assigned, Info own) {
        return fill == null && own.linkUp() && !own.linkedTo(assigned.address());
    }

    FillBackoff retries() {
        return retries;
    }

    MasterConnection master() {
        return master;
    }

    /**
     * Takes the next step towards following the master.
     *
     * @param own taken before {@code answer} unless that is late, or it could seem to be ahead of the master
     * @param mayReplace whether no client is reading the present data
     */
    void follow(
            Assignment assignment,
            Assignment.Master assigned,
            Info own,
            MasterConnection.Answer answer,
            boolean mayReplace)
            throws IOException {
        if (fill != null) {
            return;
        }
        if (own.linkedTo(assigned.address())) {
            retries.succeeded();
            blockReconnect();
            return;
        }
        Info theirs = answer.info();
        boolean outdated =
                answer.late() && theirs.replicationId().equals(own.replicationId()) && theirs.offset() < own.offset();
        if (outdated || !retries.due(assignment)) {
            return;
        }
        if (assigned.upstream() != null && Importer.forgoFile(local, own, theirs)) {
            return;
        }
        ResyncPlan plan = ResyncPlan.of(own, theirs, assignment.source() != null && mayReplace);
        if (plan == ResyncPlan.PARTIAL) {
            reconnect(assigned.address());
        } else if (plan == ResyncPlan.FILL
                && copies.release(own, stateStore.notes().terms(), theirs, OptionalLong.of(assigned.term()))) {
            stopRelaying();
            reconnectBlocked = false;
            Filler.Order order = retries.nextFill(assignment);
            fill = new FillTask(threads, order, progress -> fills.fill(order, progress), assigned);
        }
    }

    /** Deals with a fill that has ended or is no longer wanted, and says whether there was one. */
    boolean settleFill(Assignment assignment) throws IOException {
        FillTask task = fill;
        if (task == null) {
            return false;
        }
        FillProgress progress = task.progress();
        IOException failure = task.failure();
        if (progress.stage() == FillProgress.Stage.HANDED_OVER) {
            LOG.info("Filled: {}{}", Text.size(progress.loadedBytes()), progress.describeTransport());
            relaying = task;
            fill = null;
            noteTransport(progress);
            blockReconnect();
        } else if (failure != null || !task.serves(assignment)) {
            task.stop();
            fill = null;
            if (failure != null && !(failure instanceof InterruptedIOException)) {
                retries.failed(failure, progress.generation());
            }
            noteTransport(progress);
            detach();
        }
        return fill == null;
    }

    private void noteTransport(FillProgress progress) {
        if (progress.stage().compareTo(FillProgress.Stage.CATCHING_UP) >= 0) {
            stateStore.filled(MemberStateStore.Filled.by(progress));
        }
    }

    private void reconnect(Address address) throws IOException {
        reconnectBlocked = false;
        try {
            MasterHandoff.to(clock, address, token.replicationLogin(), local, LINK_TIMEOUT);
            LOG.info("Continued with the master at {}", address);
            blockReconnect();
        } catch (IOException e) {
            retries.failed(e, 0);
            detach();
        }
    }

    /** Makes Redis a replica of nobody. It keeps its data, and a master stops taking writes. */
    void detach() throws IOException {
        local.replicaOf(PodContract.NOWHERE);
        forgetLogin();
    }

    private void blockReconnect() throws IOException {
        if (!reconnectBlocked) {
            local.setMasterLogin(Login.NO_RECONNECT);
            reconnectBlocked = true;
        }
    }

    /** Clients can read the login, and an import leaves that of the outside Redis. */
    void forgetLogin() throws IOException {
        reconnectBlocked = false;
        blockReconnect();
    }

    private void stopRelaying() {
        if (relaying != null) {
            relaying.stop();
            relaying = null;
        }
    }

    /** Drops all that concerned an earlier Redis process. */
    void reset() {
        FillTask task = fill;
        if (task != null) {
            task.stop();
            IOException failure = task.failure();
            if (failure != null && !(failure instanceof InterruptedIOException)) {
                retries.failed(failure, 0);
            }
            fill = null;
        }
        stopRelaying();
        reconnectBlocked = false;
    }

    @Override
    public void close() {
        reset();
        master.close();
    }
}
