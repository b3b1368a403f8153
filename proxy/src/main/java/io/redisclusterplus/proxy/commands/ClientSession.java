package io.redisclusterplus.proxy.commands;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.proxy.backend.Outbox;
import io.redisclusterplus.proxy.backend.Profile;
import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.proxy.resp.RequestReader;
import io.redisclusterplus.proxy.routing.ClientChannel;
import io.redisclusterplus.proxy.routing.ExclusiveTask;
import io.redisclusterplus.proxy.routing.LoopContext;
import io.redisclusterplus.proxy.routing.PendingRequest;
import io.redisclusterplus.proxy.routing.Pipeline;
import io.redisclusterplus.proxy.routing.SessionLinks;
import io.redisclusterplus.proxy.routing.WriteTracker;
import io.redisclusterplus.proxy.spec.CommandSpec;
import org.jspecify.annotations.Nullable;

/** What Redis would remember of one client: its login, its transaction, its subscriptions and its open requests. */
public final class ClientSession {
    /** Redis's own limit on what a subscriber may leave unread. */
    private static final int MAX_BACKLOG = 32 << 20;

    public final RequestReader reader = new RequestReader();
    public final ClientChannel client;
    public final Outbox out;
    public final LoopContext context;
    public final SessionLinks connections;
    public final Pipeline pipeline;
    public final WriteTracker writes;
    public final ClientLogin login;
    public final Invalidations invalidations = new Invalidations(this);
    public final HalfClose halfClose = new HalfClose(this);
    final SharedState shared;
    final SessionScripts scripts;
    final ReplyMode replyMode = new ReplyMode(this);
    final long openedAt;
    long lastCommandAt;
    String lastCommand = "NULL";

    @Nullable
    ClientTracking tracking;

    @Nullable
    Monitor monitor;

    @Nullable
    SentinelSession sentinel;

    @Nullable
    Transaction transaction;

    private final CommandReader commands = new CommandReader(this);
    private @Nullable Subscriptions subscriptions;
    private @Nullable ExclusiveTask task;
    private @Nullable Runnable onClose;

    public ClientSession(ClientChannel client, Outbox out, LoopContext context, SharedState shared, long id) {
        this.client = client;
        this.out = out;
        this.context = context;
        this.shared = shared;
        scripts = new SessionScripts(shared.scripts(), out);
        openedAt = context.batcher().now();
        lastCommandAt = openedAt;
        connections = new SessionLinks(client, context);
        writes = new WriteTracker(context);
        pipeline = new Pipeline(client, out, context, connections, writes);
        login = new ClientLogin(this, id);
    }

    /** From now on other clients can find it. */
    public void register() {
        shared.clients().add(this);
    }

    /** It has connected to the port on which the proxy stands for a Sentinel. */
    public void answerAsSentinel() {
        sentinel = new SentinelSession(this);
    }

    public boolean isSentinel() {
        return sentinel != null;
    }

    /** Any thread may call it. */
    void onOwnLoop(Runnable action) {
        context.batcher().run(action);
    }

    /** Takes the client's next command, and says no when there is nothing to do until it sends more. */
    public boolean takeCommand() {
        return commands.take();
    }

    void answer(Reply reply) {
        pipeline.answer(reply);
    }

    /** Puts a command without effect to the server, by itself. The client gets the error, if there is one. */
    void ifAccepted(Command rehearsal, CommandSpec spec, Runnable then) {
        pipeline.add(new PendingRequest(pipeline, rehearsal, spec).byItself(reply -> {
            if (reply.isError()) {
                out.write(reply);
            } else {
                then.run();
            }
        }));
    }

    /** Sends a message that answers no command. */
    void push(Reply message) {
        out.push(message);
        if (out.backlog() > MAX_BACKLOG) {
            client.evict("it left over 32 MiB of messages unread");
        }
    }

    void begin(ExclusiveTask next) {
        task = next;
    }

    public boolean hasTask() {
        return task != null;
    }

    /** Runs the task once every earlier request is answered, and says whether it has finished. */
    public boolean advanceTask() {
        if (task != null && pipeline.isEmpty() && task.advance()) {
            task = null;
        }
        return task == null;
    }

    public boolean hasBlockingTask() {
        ExclusiveTask running = task;
        return running != null && running.mayBlock();
    }

    /** Says whether a task was blocking it. */
    boolean unblockTask(@Nullable Reply error) {
        boolean blocked = hasBlockingTask();
        if (blocked) {
            requireNonNull(task).unblock(error);
            client.wake();
        }
        return blocked;
    }

    /** Whether everything that it has taken is answered. */
    public boolean isIdle() {
        return pipeline.isEmpty() && task == null;
    }

    /** Whether it is between two commands that do not belong together. */
    public boolean isAtRest() {
        return task == null
                && !commands.isDeferring()
                && transaction == null
                && !connections.isWatching()
                && replyMode.isSettled()
                && connections.caching() == null;
    }

    public Subscriptions subscriptions() {
        if (subscriptions == null) {
            subscriptions = new Subscriptions(this);
        }
        return subscriptions;
    }

    public boolean hasEverSubscribed() {
        return subscriptions != null;
    }

    boolean isSubscribed() {
        Subscriptions own = subscriptions;
        return own != null && !own.isEmpty();
    }

    int countTopics(String kind) {
        Subscriptions own = subscriptions;
        return own == null ? 0 : own.count(kind);
    }

    public boolean isMonitoring() {
        return monitor != null;
    }

    /** That of the links on which servers send it messages. */
    public Profile feedProfile() {
        return connections.profile().speaking(3).aside();
    }

    /** Whether servers send it messages, so that it must follow them when they change. */
    public boolean hasFeeds() {
        return subscriptions != null || tracking != null || monitor != null;
    }

    public void renewFeeds() {
        if (subscriptions != null) {
            subscriptions.renew();
        }
        if (tracking != null) {
            tracking.renew();
        }
        if (monitor != null) {
            monitor.renew();
        }
    }

    public long memory() {
        return reader.buffered() + out.backlog() + (transaction == null ? 0 : transaction.bytes());
    }

    /** Anybody can be a guest, so this counts whole buffers, and every name that it has had the proxy keep. */
    public long memoryAsGuest() {
        ClientLogin.Label label = login.label;
        return reader.retained()
                + out.backlog()
                + label.name().length()
                + label.library().length()
                + label.version().length()
                + (sentinel == null ? 0 : sentinel.memory());
    }

    /** Sets what must be released if the client goes away now. */
    void onClose(@Nullable Runnable release) {
        onClose = release;
    }

    /** Ends its transaction, watches, subscriptions, tracking and monitoring. */
    public void forgetServerState() {
        if (transaction != null) {
            transaction.end(false);
        }
        if (subscriptions != null) {
            subscriptions.close();
        }
        if (tracking != null) {
            tracking.close();
        }
        if (monitor != null) {
            monitor.close();
        }
        connections.dropLease();
        connections.unwatch();
    }

    /** The client has gone. */
    public void release() {
        shared.clients().remove(this);
        reader.discard();
        pipeline.abandon();
        commands.dropDeferred();
        forgetServerState();
        if (onClose != null) {
            onClose.run();
        }
    }
}
