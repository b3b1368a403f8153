package io.redisclusterplus.sync.replica;

import io.redisclusterplus.redis.BacklogMargin;
import io.redisclusterplus.redis.Info;
import io.redisclusterplus.redis.Login;
import io.redisclusterplus.redis.RedisCommands;
import io.redisclusterplus.redis.SettingsWriter;
import io.redisclusterplus.sync.fill.FillProgress;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Assignment;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the local Redis following its master, in either topology, and makes every decision that Redis would make by
 * itself.
 *
 * <p>Left alone, a replica whose link breaks reconnects, and takes a full copy from whatever answers. So once the link
 * is up, its login is replaced with one that no master knows. After a break it gets the real login back only if the
 * process at the master's address is the right one and can continue by partial resync. Otherwise it is filled. Thus an
 * empty or foreign master never wipes it, and no member forks for it unasked.
 */
public final class Follower {
    private final RedisCommands local;
    private final MasterConnection connection;
    private final FillAttempts fills;
    private final ReplicationLagTracker lag;
    private @Nullable Login login;
    private boolean followed;

    /** What differs between the topologies. */
    public interface Way {
        /** Whether a fill is under way that gives Redis its login and takes it away. */
        boolean fillHasLogin();

        /** Gets a Redis whose link is down to its master: by partial resync if it {@code continues}, or by a fill. */
        void rejoin(Assignment assignment, Info own, MasterConnection.Answer master, boolean continues)
                throws IOException;
    }

    Follower(RedisCommands local, MasterConnection connection, FillAttempts fills, ReplicationLagTracker lag) {
        this.local = local;
        this.fills = fills;
        this.connection = connection;
        this.lag = lag;
    }

    public MasterConnection connection() {
        return connection;
    }

    public FillAttempts fills() {
        return fills;
    }

    public ReplicationLagTracker lag() {
        return lag;
    }

    /**
     * Takes the next step towards following the master, and notes how far behind it Redis is. Readiness is left to the
     * caller.
     *
     * @param before taken before {@code answer} unless that is late, or it could seem to be ahead of the master
     * @param answer null unless it is from the process that is to be followed
     */
    public MemberSnapshot follow(
            Assignment assignment, Address master, Info before, MasterConnection.@Nullable Answer answer, Way way)
            throws IOException {
        boolean linked = before.linkedTo(master);
        if (way.fillHasLogin()) {
            login = null;
        } else if (linked || answer == null) {
            logInWith(Login.NO_RECONNECT);
        } else if (!before.loading() && !isOutdated(answer, before)) {
            way.rejoin(assignment, before, answer, continues(before, answer.info()));
        }
        if (answer == null) {
            noteApplied(before, master);
            return MemberSnapshot.of(assignment, before);
        }
        followed = true;
        Info theirs = answer.info();
        lag.masterWasAt(theirs.runId(), theirs.offset(), answer.askedAt());
        // A Redis that is loading answers only between two pieces of the snapshot.
        Info own =
                fills.progress().isPresent() || (linked && before.offset() >= theirs.offset()) ? before : local.info();
        noteApplied(own, master);
        return MemberSnapshot.of(assignment, own)
                .seeingMaster(own.whole() ? Math.max(0, theirs.offset() - own.offset()) : 0);
    }

    private static boolean isOutdated(MasterConnection.Answer answer, Info own) {
        Info theirs = answer.info();
        return answer.late() && theirs.replicationId().equals(own.replicationId()) && theirs.offset() < own.offset();
    }

    /** A Redis that has started from an RDB file can continue too. One that has thrown its data away cannot. */
    private boolean continues(Info own, Info master) {
        return (own.whole() || own.hasKeys() || fills.isAt(FillProgress.Stage.CATCHING_UP))
                && BacklogMargin.TO_RECONNECT.isLeft(master, own.replicationId(), own.offset());
    }

    private void noteApplied(Info own, Address master) {
        if (own.whole() && own.linkedTo(master)) {
            lag.applied(own.offset());
            if (fills.progress().isEmpty()) {
                fills.succeeded();
            }
        }
    }

    public void logInWith(Login next) throws IOException {
        if (!next.equals(login)) {
            login = null;
            SettingsWriter.setMasterLogin(local, next);
            login = next;
        }
    }

    /** Takes away whatever login a fill, a reconnection or an import has given Redis. */
    public void withdrawLogin() throws IOException {
        login = null;
        logInWith(Login.NO_RECONNECT);
    }

    /** For each turn in which Redis is master. */
    public void leading() {
        followed = false;
    }

    /** Whether the last master that it saw was another member. */
    public boolean followed() {
        return followed;
    }

    /** Forgets an earlier Redis process. */
    public void reset() {
        login = null;
        followed = false;
        lag.forget();
    }
}
