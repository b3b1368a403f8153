package io.redisclusterplus.proxy.routing;

import io.redisclusterplus.proxy.backend.Backend;
import io.redisclusterplus.proxy.backend.BackendLink;
import io.redisclusterplus.proxy.backend.Exchange;
import io.redisclusterplus.proxy.backend.Profile;
import io.redisclusterplus.proxy.backend.ServerRefusal;
import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.proxy.spec.HashSlot;
import io.redisclusterplus.proxy.topology.Ticks;
import org.jspecify.annotations.Nullable;

/** How one session gets links: the shared ones, the one that it leases, and how long it waits when there is none. */
public final class SessionLinks {
    private static final Command ASKING = Command.of("ASKING");

    private final ClientChannel client;
    private final LoopContext context;
    private Profile own = Profile.ANONYMOUS;
    private @Nullable BackendLink leased;
    private @Nullable BackendLink awaited;
    private @Nullable PrivateLinks privateLinks;
    private @Nullable Command caching;
    private long troubleSince;
    private long retryAt;
    private boolean watching;
    private boolean watchBroken;
    private int watchedSlot = HashSlot.NONE;

    public SessionLinks(ClientChannel client, LoopContext context) {
        this.client = client;
        this.context = context;
    }

    /** The client's user, database and protocol, which every link of its commands has too. */
    public Profile profile() {
        return own;
    }

    public void use(Profile profile) {
        own = profile;
    }

    /** From now on the client's commands use these links; with null, the shared ones again. */
    public void usePrivately(@Nullable PrivateLinks links) {
        dropLease();
        privateLinks = links;
        caching = null;
    }

    boolean isPrivate() {
        return privateLinks != null;
    }

    /** The CLIENT CACHING that goes ahead of the commands that are taken now. */
    public @Nullable Command caching() {
        return caching;
    }

    public void setCaching(@Nullable Command command) {
        caching = command;
    }

    /**
     * Sends what must go just ahead of a command: the client's CLIENT CACHING, and ASKING if the last try got ASK. A
     * server forgets CLIENT CACHING when a command comes between, as one also does if {@code separated}.
     */
    public void sendPreamble(
            BackendLink link, @Nullable Command mode, @Nullable ServerRefusal last, boolean separated) {
        boolean asking = last != null && last.kind() == ServerRefusal.Kind.ASK;
        if (mode != null) {
            link.send(mode, Exchange.IGNORED);
            if ((asking || separated) && privateLinks != null) {
                privateLinks.distrust();
            }
        }
        if (asking) {
            link.send(ASKING, Exchange.IGNORED);
        }
    }

    /**
     * A link that is ready. After null, call {@link #waitOrGiveUp}.
     *
     * @param forData the command may use keys, and so takes the client's private link if it has such
     */
    @Nullable
    public BackendLink reach(@Nullable Backend backend, Profile profile, boolean exclusive, boolean forData) {
        if (awaited != null
                && (awaited.backend() != backend || !awaited.profile().equals(profile))) {
            awaited = null;
        }
        if (backend == null || (awaited != null && awaited.refusal() != null)) {
            return null;
        }
        BackendLink link = forData && profile.equals(own) && privateLinks != null
                ? reachPrivately(privateLinks.to(backend), exclusive)
                : exclusive ? lease(backend, profile) : backend.shared(profile);
        if (link != null && link.isReady()) {
            awaited = null;
            return link;
        }
        awaited = link;
        return null;
    }

    private @Nullable BackendLink reachPrivately(@Nullable BackendLink link, boolean exclusive) {
        if (exclusive && link != null && link.isReady() && link != leased) {
            dropLease();
            leased = link;
        }
        return link;
    }

    private @Nullable BackendLink lease(Backend backend, Profile profile) {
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
    public BackendLink leased() {
        return leased;
    }

    public void adopt(BackendLink link) {
        leased = link;
    }

    /**
     * Parks the session and returns null, or returns the error that ends the wait.
     *
     * @param established the profile is the session's own. If a server refuses that, its password or user is gone, and
     *     the client must connect anew.
     */
    @Nullable
    public Reply waitOrGiveUp(boolean established) {
        String refusal = awaited == null ? null : awaited.refusal();
        if (refusal != null) {
            awaited = null;
            if (established) {
                client.closeAfterReplies();
            }
            return Reply.error(refusal);
        }
        if (troubleSince == 0) {
            troubleSince = context.batcher().now();
        }
        if (isOutOfPatience()) {
            awaited = null;
            return finalError(null);
        }
        client.park();
        return null;
    }

    /** Notes that a command which was sent at {@code sentAt} has bounced. */
    public void noteBounce(Backend from, @Nullable ServerRefusal refusal, boolean blocking, long sentAt) {
        long now = context.batcher().now();
        if (blocking && now - sentAt > Ticks.SECOND) {
            troubleSince = now;
        } else if (troubleSince == 0) {
            troubleSince = refusal == null ? sentAt : now;
        }
        if (refusal != null && !refusal.redirects()) {
            from.suspectFence();
        }
        if (refusal == null
                || refusal.kind() != ServerRefusal.Kind.ASK
                || context.backends().namedIn(refusal) == null) {
            context.discovery().refreshSoon(true);
        }
        context.traffic().retries.incrementAndGet();
    }

    /**
     * Whether the timeout has passed. That holds until a server answers or the client pauses, so that the rest of a
     * pipeline fails at once.
     */
    public boolean isOutOfPatience() {
        return troubleSince != 0
                && context.batcher().now() - troubleSince > context.policy().timeout();
    }

    /** The error for a command that is given up. A client that sees one server could do nothing with a redirection. */
    public Reply finalError(@Nullable ServerRefusal refusal) {
        if (refusal != null && !refusal.redirects()) {
            return Reply.error(refusal.error());
        }
        return Reply.error("ERR rcp-proxy found no server for this command in "
                + context.policy().timeout() / Ticks.SECOND + " s: "
                + (refusal == null ? context.discovery().troubles() : refusal.error()));
    }

    public void progressed() {
        troubleSince = 0;
    }

    /** Pauses for longer after each attempt, from 2 ms up to 32. */
    public void backOff(int attempts) {
        if (attempts > 0) {
            retryAt = context.batcher().now() + (Ticks.MILLISECOND << Math.min(attempts, 5));
        }
    }

    /** Whether the pause after a bounce still lasts. If so, the session is parked. */
    public boolean isBackingOff() {
        if (context.batcher().now() >= retryAt) {
            return false;
        }
        client.park();
        return true;
    }

    /** The leased link watches keys of that slot from now on, and stays with the session. */
    public void watch(int slot) {
        watching = true;
        watchedSlot = slot;
    }

    public boolean isWatching() {
        return watching;
    }

    public int watchedSlot() {
        return watchedSlot;
    }

    /** Whether the link on which keys were watched was given up, so that nobody knows if they changed. */
    public boolean isWatchBroken() {
        return watchBroken;
    }

    /** The server has forgotten the watched keys, or their link is closed. */
    public void unwatch() {
        watching = false;
        watchBroken = false;
        watchedSlot = HashSlot.NONE;
    }

    /** Ends the lease after its last reply, unless keys are watched. */
    public void release(Reply last) {
        if (last.isError() && last.text().startsWith("ERR Protocol error")) {
            // The server's limits are lower than the proxy's. It closes the connection, and so does the proxy.
            dropLease();
            client.closeAfterReplies();
        } else if (leased != null && !watching) {
            giveBack(leased);
            leased = null;
        }
    }

    private void giveBack(BackendLink link) {
        if (privateLinks == null) {
            link.backend().giveBack(link);
        } else if (!privateLinks.owns(link)) {
            link.close();
        }
    }

    /** Ends the transaction that is open on the leased link, which then serves others. */
    public void discardLease() {
        BackendLink link = leased;
        if (link == null || !link.isReady() || watching) {
            dropLease();
            return;
        }
        leased = null;
        link.send(Command.of("DISCARD"), Exchange.of(reply -> {
            if (reply.isError()) {
                link.close();
            } else {
                giveBack(link);
            }
        }));
    }

    public void dropLease() {
        BackendLink link = leased;
        if (link != null) {
            leased = null;
            watchBroken = watching;
            link.close();
        }
    }
}
