package io.redisclusterplus.proxy.caller;

import io.redisclusterplus.proxy.backend.Backends;
import io.redisclusterplus.proxy.backend.Outbox;
import io.redisclusterplus.proxy.backend.Profile;
import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.proxy.routing.ClientChannel;
import io.redisclusterplus.proxy.routing.ExclusiveTask;
import io.redisclusterplus.proxy.routing.LoopContext;
import io.redisclusterplus.proxy.routing.PendingRequest;
import io.redisclusterplus.proxy.routing.Pipeline;
import io.redisclusterplus.proxy.routing.SessionLinks;
import io.redisclusterplus.proxy.routing.WriteTracker;
import io.redisclusterplus.proxy.spec.CommandSpec;
import io.redisclusterplus.proxy.spec.HashSlot;
import org.jspecify.annotations.Nullable;

/**
 * All that a feature may know of its client: how to send requests for it, answer it, and make it wait. Nothing here
 * leads to the client's session or to another feature. It is one final class, so that calls to it are inlined.
 */
public final class Caller {
    /** Redis's own limit on what a subscriber may leave unread. */
    private static final int MAX_BACKLOG = 32 << 20;

    /** Over a larger command a server might close the link, so that is not shared. No server can be set lower. */
    private static final int SHARED_UP_TO = 1_000_000;

    public final ClientChannel channel;
    public final Outbox out;
    public final LoopContext context;
    public final SessionLinks links;
    public final WriteTracker writes;
    public final Pipeline pipeline;
    private @Nullable ExclusiveTask task;
    private @Nullable Runnable onClose;

    public Caller(ClientChannel channel, Outbox out, LoopContext context) {
        this.channel = channel;
        this.out = out;
        this.context = context;
        links = new SessionLinks(channel, context);
        writes = new WriteTracker(context);
        pipeline = new Pipeline(channel, out, context, links, writes);
    }

    public long now() {
        return context.batcher().now();
    }

    public Backends backends() {
        return context.backends();
    }

    public Profile profile() {
        return links.profile();
    }

    public int protocol() {
        return profile().protocol();
    }

    /** The profile of the links on which servers stream messages to the client. */
    public Profile feedProfile() {
        return profile().speaking(3).aside();
    }

    /** A request for the shard of the command's first key. The server checks that the other keys are there too. */
    public PendingRequest request(Command command, CommandSpec spec) {
        PendingRequest request = keyless(command, spec);
        if (backends().isCluster()) {
            int key = spec.firstKey(command);
            request.slot = key == 0 ? HashSlot.NONE : HashSlot.of(command, key);
            request.severalKeys = !spec.hasOneKey() && spec.keys(command).length > 1;
            // A replica cannot tell these that some of their keys have moved to another shard.
            request.masterOnly = request.severalKeys || spec.isScript();
        }
        request.blocking = spec.mayBlock(command);
        request.anyMember = spec.isPing();
        return request.blocking || command.length() > SHARED_UP_TO ? request.onLeasedLink() : request;
    }

    /** A request for the home shard, on a shared link. */
    public PendingRequest keyless(Command command, CommandSpec spec) {
        return new PendingRequest(pipeline, command, spec);
    }

    public void send(PendingRequest request) {
        pipeline.add(request);
    }

    /** Passes on a command that is sure to fail, so that the client gets the server's own words. */
    public void leaveToServer(Command command, CommandSpec spec) {
        send(keyless(command, spec));
    }

    /** Puts a command without effect to the server, by itself. The client gets the error, if there is one. */
    public void ifAccepted(Command rehearsal, CommandSpec spec, Runnable then) {
        send(keyless(rehearsal, spec).byItself(reply -> {
            if (reply.isError()) {
                write(reply);
            } else {
                then.run();
            }
        }));
    }

    /** Replies to the command that is being taken, behind the replies that are still owed. */
    public void answer(Reply reply) {
        pipeline.answer(reply);
    }

    /** Replies at once, from a task or a request's receiver, whose turn it is. */
    public void write(Reply reply) {
        out.write(reply);
    }

    /** Sends a message that answers no command. */
    public void push(Reply message) {
        out.push(message);
        if (out.backlog() > MAX_BACKLOG) {
            channel.evict("it left over 32 MiB of messages unread");
        }
    }

    /** Runs an action on the client's event loop. Any thread may call this. */
    public void onOwnLoop(Runnable action) {
        context.batcher().run(action);
    }

    public void begin(ExclusiveTask next) {
        task = next;
    }

    public @Nullable ExclusiveTask task() {
        return task;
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

    /** Whether every command that was taken from the client is answered. */
    public boolean isIdle() {
        return pipeline.isEmpty() && task == null;
    }

    /** Sets what must be released if the client goes away now. */
    public void onClose(@Nullable Runnable release) {
        onClose = release;
    }

    /** Frees the requests and replies of a client that has gone. */
    public void release() {
        pipeline.abandon();
        if (onClose != null) {
            onClose.run();
        }
    }
}
