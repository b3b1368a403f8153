package io.redisclusterplus.proxy.session;

import io.redisclusterplus.proxy.backend.Backend;
import io.redisclusterplus.proxy.backend.Link;
import io.redisclusterplus.proxy.backend.Profile;
import io.redisclusterplus.proxy.backend.Refusal;
import io.redisclusterplus.proxy.command.Slots;
import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.proxy.topology.Ticks;
import org.jspecify.annotations.Nullable;

/** How one session gets links: the shared ones, the one that it leases, and how long it waits when there is none. */
final class Lines {
    private final Session session;
    private final Worker worker;
    private @Nullable Link leased;
    private @Nullable Link awaited;
    private long troubleSince;
    private long retryAt;
    private boolean watching;
    private boolean watchBroken;
    private int watchedSlot = Slots.NONE;

    Lines(Session session, Worker worker) {
        this.session = session;
        this.worker = worker;
    }

    /** A link that is ready. After null, call {@link #waitOrGiveUp}. */
    @Nullable
    Link reach(@Nullable Backend backend, Profile profile, boolean exclusive) {
        if (awaited != null
                && (awaited.backend() != backend || !awaited.profile().equals(profile))) {
            awaited = null;
        }
        if (backend == null || (awaited != null && awaited.refusal() != null)) {
            return null;
        }
        Link link = exclusive ? lease(backend, profile) : backend.shared(profile);
        if (link != null && link.isReady()) {
            awaited = null;
            return link;
        }
        awaited = link;
        return null;
    }

    private @Nullable Link lease(Backend backend, Profile profile) {
        if (leased != null
                && (leased.isClosed()
                        || leased.backend() != backend
                        || !leased.profile().equals(profile))) {
            dropLease();
        }
        if (leased == null) {
            leased = backend.lease(profile);
        }
        return leased;
    }

    @Nullable
    Link leased() {
        return leased;
    }

    void adopt(Link link) {
        leased = link;
    }

    /**
     * Parks the session and returns null, or returns the error that ends the wait.
     *
     * @param established the profile is the session's own. If a server refuses that, its password or user is gone, and
     *     the client must connect anew.
     */
    @Nullable
    Reply waitOrGiveUp(boolean established) {
        String refusal = awaited == null ? null : awaited.refusal();
        if (refusal != null) {
            awaited = null;
            if (established) {
                session.closeAfterReplies();
            }
            return Reply.error(refusal);
        }
        if (troubleSince == 0) {
            troubleSince = worker.turn.now();
        }
        if (isOutOfPatience()) {
            awaited = null;
            return lastWord(null);
        }
        session.park();
        return null;
    }

    /** Notes that a command which was sent at {@code sentAt} has bounced. */
    void setback(Backend from, @Nullable Refusal refusal, boolean blocking, long sentAt) {
        long now = worker.turn.now();
        if (blocking && now - sentAt > Ticks.SECOND) {
            troubleSince = now;
        } else if (troubleSince == 0) {
            troubleSince = refusal == null ? sentAt : now;
        }
        if (refusal != null && !refusal.redirects()) {
            from.doubtWrites();
        }
        if (refusal == null || refusal.kind() != Refusal.Kind.ASK || worker.backends.at(refusal.endpoint()) == null) {
            worker.discovery.hurry(true);
        }
        worker.traffic.countRetry();
    }

    /** It stays so until a server answers or the client pauses, so that the rest of a pipeline fails at once. */
    boolean isOutOfPatience() {
        return troubleSince != 0 && worker.turn.now() - troubleSince > worker.policy.timeout();
    }

    /** The error for a command that is given up. A client that sees one server could do nothing with a redirection. */
    Reply lastWord(@Nullable Refusal refusal) {
        if (refusal != null && !refusal.redirects()) {
            return Reply.error(refusal.error());
        }
        return Reply.error("ERR rcp-proxy found no server for this command in " + worker.policy.timeout() / Ticks.SECOND
                + " s: " + (refusal == null ? worker.discovery.troubles() : refusal.error()));
    }

    void progressed() {
        troubleSince = 0;
    }

    /** Pauses for longer after each attempt, from 2 ms up to 32. */
    void backOff(int attempts) {
        if (attempts > 0) {
            retryAt = worker.turn.now() + (Ticks.MILLISECOND << Math.min(attempts, 5));
        }
    }

    /** Parks the session if so. */
    boolean isBackingOff() {
        if (worker.turn.now() >= retryAt) {
            return false;
        }
        session.park();
        return true;
    }

    /** The leased link watches keys of that slot from now on, and stays with the session. */
    void watch(int slot) {
        watching = true;
        watchedSlot = slot;
    }

    boolean isWatching() {
        return watching;
    }

    int watchedSlot() {
        return watchedSlot;
    }

    /** Whether the link on which keys were watched was given up, so that nobody knows if they changed. */
    boolean isWatchBroken() {
        return watchBroken;
    }

    /** The server has forgotten the watched keys, or their link is closed. */
    void unwatch() {
        watching = false;
        watchBroken = false;
        watchedSlot = Slots.NONE;
    }

    /** Ends the lease after its last reply, unless keys are watched. */
    void release(Reply last) {
        if (last.isError() && last.text().startsWith("ERR Protocol error")) {
            // The server's limits are lower than the proxy's. It closes the connection, and so does the proxy.
            dropLease();
            session.closeAfterReplies();
        } else if (leased != null && !watching) {
            leased.backend().giveBack(leased);
            leased = null;
        }
    }

    void dropLease() {
        Link link = leased;
        if (link != null) {
            leased = null;
            watchBroken = watching;
            link.close();
        }
    }
}
