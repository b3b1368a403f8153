package io.redisclusterplus.proxy.commands;

import io.redisclusterplus.proxy.backend.Outbox;
import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.proxy.resp.RequestReader;
import io.redisclusterplus.proxy.routing.BackendConnections;
import io.redisclusterplus.proxy.routing.ClientChannel;
import io.redisclusterplus.proxy.routing.ExclusiveTask;
import io.redisclusterplus.proxy.routing.LoopContext;
import io.redisclusterplus.proxy.routing.Pipeline;
import io.redisclusterplus.proxy.routing.WriteTracker;
import org.jspecify.annotations.Nullable;

/** What Redis would remember of one client: its login, its transaction, its subscriptions and its open requests. */
public final class Session {
    public final RequestReader reader = new RequestReader();
    public final ClientChannel client;
    public final Outbox out;
    public final LoopContext context;
    public final BackendConnections connections;
    public final Pipeline pipeline;
    public final WriteTracker writes;
    public final ClientLogin login;
    final Scripts scripts;

    @Nullable
    Transaction transaction;

    private final CommandReader commands = new CommandReader(this);
    private @Nullable Subscriptions subscriptions;
    private @Nullable ExclusiveTask task;
    private @Nullable Runnable onClose;

    public Session(ClientChannel client, Outbox out, LoopContext context, Scripts scripts, long id) {
        this.client = client;
        this.out = out;
        this.context = context;
        this.scripts = scripts;
        connections = new BackendConnections(client, context);
        writes = new WriteTracker(context);
        pipeline = new Pipeline(client, out, context, connections, writes);
        login = new ClientLogin(this, id);
    }

    /** Takes the client's next command, and says no when there is nothing to do until it sends more. */
    public boolean takeCommand() {
        return commands.take();
    }

    void answer(Reply reply) {
        pipeline.answer(reply);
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
        return task != null && task.mayBlock();
    }

    /** Whether everything that it has taken is answered. */
    public boolean isIdle() {
        return pipeline.isEmpty() && task == null;
    }

    /** Whether it is between two commands that do not belong together. */
    public boolean isAtRest() {
        return task == null && !commands.isDeferring() && transaction == null && !connections.isWatching();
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
        return subscriptions != null && !subscriptions.isEmpty();
    }

    public long memory() {
        return reader.buffered() + out.backlog() + (transaction == null ? 0 : transaction.bytes());
    }

    /** Sets what must be released if the client goes away now. */
    void onClose(@Nullable Runnable release) {
        onClose = release;
    }

    /** Ends its transaction, watches and subscriptions. */
    public void forgetServerState() {
        if (transaction != null) {
            transaction.end(false);
        }
        if (subscriptions != null) {
            subscriptions.close();
        }
        connections.dropLease();
        connections.unwatch();
    }

    /** The client has gone. */
    public void release() {
        reader.discard();
        pipeline.abandon();
        commands.dropDeferred();
        forgetServerState();
        if (onClose != null) {
            onClose.run();
        }
    }
}
