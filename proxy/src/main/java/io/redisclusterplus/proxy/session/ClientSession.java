package io.redisclusterplus.proxy.session;

import io.redisclusterplus.proxy.backend.Profile;
import io.redisclusterplus.proxy.caller.Caller;
import io.redisclusterplus.proxy.commands.clients.ClientLogin;
import io.redisclusterplus.proxy.commands.clients.ListedClient;
import io.redisclusterplus.proxy.commands.clients.ReplyMode;
import io.redisclusterplus.proxy.commands.pubsub.Monitor;
import io.redisclusterplus.proxy.commands.pubsub.Subscriptions;
import io.redisclusterplus.proxy.commands.scripts.SessionScripts;
import io.redisclusterplus.proxy.commands.sentinel.SentinelSession;
import io.redisclusterplus.proxy.commands.tracking.ClientTracking;
import io.redisclusterplus.proxy.commands.tracking.Invalidations;
import io.redisclusterplus.proxy.commands.transactions.Transaction;
import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.resp.RequestReader;
import io.redisclusterplus.proxy.topology.Ticks;
import org.jspecify.annotations.Nullable;

/** What Redis would remember of one client. Each feature keeps its own part, and none knows this class. */
public final class ClientSession implements ListedClient {
    public final RequestReader reader = new RequestReader();
    public final Caller caller;
    public final ClientLogin login;
    public final ClientTracking tracking;
    public final Monitor monitor;
    final SharedState shared;
    final SessionScripts scripts;
    final ReplyMode replyMode;
    long lastCommandAt;
    String lastCommand = "NULL";

    @Nullable
    SentinelSession sentinel;

    @Nullable
    Transaction transaction;

    /** The first command of a client that gave no password, while the server is asked whether it needs one. */
    @Nullable
    Command deferred;

    private final long openedAt;
    private final Invalidations invalidations;
    private @Nullable Subscriptions subscriptions;

    public ClientSession(Caller caller, SharedState shared, long id) {
        this.caller = caller;
        this.shared = shared;
        openedAt = caller.now();
        lastCommandAt = openedAt;
        login = new ClientLogin(caller, reader, this::describe, id);
        invalidations = new Invalidations(caller);
        tracking = new ClientTracking(caller, invalidations, shared.clients()::invalidationsOf);
        monitor = new Monitor(caller);
        scripts = new SessionScripts(shared.scripts(), caller);
        replyMode = new ReplyMode(caller);
    }

    @Override
    public long id() {
        return login.label.id();
    }

    @Override
    public long ageSeconds() {
        return (Ticks.now() - openedAt) / Ticks.SECOND;
    }

    @Override
    public Caller caller() {
        return caller;
    }

    @Override
    public Invalidations invalidations() {
        return invalidations;
    }

    @Override
    public boolean isSubscribed() {
        Subscriptions own = subscriptions;
        return own != null && !own.isEmpty();
    }

    @Override
    public String describe() {
        ClientLogin.Label label = login.label;
        Profile profile = caller.profile();
        Transaction open = transaction;
        long backlog = caller.out.backlog();
        return "id=" + id() + " addr=" + caller.channel.remoteAddress() + " laddr=" + caller.channel.localAddress()
                + " fd=0 name=" + label.name() + " age=" + ageSeconds()
                + " idle=" + (Ticks.now() - lastCommandAt) / Ticks.SECOND + " flags=" + flags()
                + " db=" + profile.database() + " sub=" + countTopics("") + " psub=" + countTopics("p")
                + " ssub=" + countTopics("s") + " multi=" + (open == null ? -1 : open.queued())
                + " qbuf=0 qbuf-free=0 argv-mem=0 multi-mem=0 obl=0 oll=0 omem=" + backlog + " tot-mem=" + backlog
                + " events=r cmd=" + lastCommand + " user=" + profile.user()
                + " redir=" + tracking.redirect() + " resp=" + profile.protocol()
                + " lib-name=" + label.library() + " lib-ver=" + label.version() + "\n";
    }

    private String flags() {
        String flags = (monitor.isOn() ? "O" : "")
                + (isSubscribed() ? "P" : "")
                + (transaction != null ? "x" : "")
                + (caller.pipeline.blocked() != null || caller.hasBlockingTask() ? "b" : "")
                + (tracking.isOn() ? "t" : "");
        return flags.isEmpty() ? "N" : flags;
    }

    private int countTopics(String kind) {
        Subscriptions own = subscriptions;
        return own == null ? 0 : own.count(kind);
    }

    /** From now on the client is answered as a Sentinel would answer it. */
    public void answerAsSentinel() {
        sentinel = new SentinelSession(caller, login, shared.sentinel());
    }

    public boolean isSentinel() {
        return sentinel != null;
    }

    /** The client's time to log in has passed. A Sentinel's client needs no login, but must have sent a command. */
    public void loginTimeIsUp() {
        if (sentinel != null && !sentinel.hasHeardFromClient()) {
            caller.channel.hangUp();
        } else {
            login.timeIsUp();
        }
    }

    /** Whether the client is between two commands that do not belong together. */
    public boolean isAtRest() {
        return caller.task() == null
                && deferred == null
                && transaction == null
                && !caller.links.isWatching()
                && replyMode.isSettled()
                && caller.links.caching() == null;
    }

    public Subscriptions subscriptions() {
        if (subscriptions == null) {
            subscriptions = new Subscriptions(caller);
        }
        return subscriptions;
    }

    /** Whether servers stream messages to the client, so that it must follow them when they change. */
    public boolean hasFeeds() {
        return subscriptions != null || tracking.isOn() || monitor.isOn();
    }

    public void renewFeeds() {
        if (subscriptions != null) {
            subscriptions.renew();
        }
        tracking.renew(transaction != null);
        monitor.renew();
    }

    /** An invalidation must not pass the replies that a transaction owes, which may hold the old value. */
    public void sendDueInvalidations() {
        if (invalidations.isHolding() && (transaction == null || !transaction.owesReplies())) {
            invalidations.sendDue(isSubscribed());
        }
    }

    public long memory() {
        return reader.buffered() + caller.out.backlog() + (transaction == null ? 0 : transaction.bytes());
    }

    /** Anybody can be a guest, so this counts whole buffers, and every name that it has had the proxy keep. */
    public long memoryAsGuest() {
        ClientLogin.Label label = login.label;
        return reader.retained()
                + caller.out.backlog()
                + label.name().length()
                + label.library().length()
                + label.version().length()
                + (sentinel == null ? 0 : sentinel.memory());
    }

    /** Ends the client's transaction, watches, subscriptions, tracking and monitoring. */
    public void forgetServerState() {
        if (transaction != null) {
            transaction.end(false);
        }
        if (subscriptions != null) {
            subscriptions.close();
        }
        tracking.close();
        monitor.close();
        caller.links.dropLease();
        caller.links.unwatch();
    }

    void dropDeferred() {
        if (deferred != null) {
            deferred.release();
            deferred = null;
        }
    }

    /** Frees all that a client held which has gone. */
    public void release() {
        shared.clients().remove(this);
        reader.discard();
        caller.release();
        dropDeferred();
        forgetServerState();
    }
}
