package io.redisclusterplus.proxy.routing;

import io.redisclusterplus.proxy.backend.Backend;
import io.redisclusterplus.proxy.backend.Exchange;
import io.redisclusterplus.proxy.backend.Link;
import io.redisclusterplus.proxy.backend.Profile;
import io.redisclusterplus.proxy.backend.Refusal;
import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.proxy.spec.CommandSpec;
import io.redisclusterplus.proxy.spec.Slots;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A command on its way through a {@link Pipeline}. Most need nothing but the constructor. */
public final class Request implements Exchange {
    private static final Command NOTHING = Command.of();

    enum State {
        NEW,
        SENT,
        /** It was refused or its link was lost, and it may be sent again. */
        BOUNCED,
        DONE
    }

    public final Command command;
    public final CommandSpec spec;
    final long arrivedAt;
    private final Pipeline pipeline;

    public int slot = Slots.NONE;
    public boolean severalKeys;
    public boolean masterOnly;
    public boolean blocking;

    /** Nothing else of its session is in flight with it. */
    public boolean alone;

    /** It needs a link of its own, and must be alone. */
    public boolean exclusive;

    /** Whether it counts in the metrics: of the parts of one command, only the last does. */
    public boolean counted = true;

    /** The profile that the client asks to have, when this is the request that tries it. */
    @Nullable
    public Profile candidate;

    /** The one replica that it is for. If that cannot be reached, the request counts as done. */
    @Nullable
    public Backend replica;

    /** Sends it in a way that depends on the link. */
    @Nullable
    public BiConsumer<Link, Request> sender;

    /** Gets the reply in place of the client, when its turn comes. */
    @Nullable
    public Consumer<Reply> receiver;

    // The pipeline's own.
    State state = State.NEW;
    int attempts;
    public long sentAt;
    boolean sentToReplica;

    @Nullable
    public Backend sentTo;

    @Nullable
    Refusal refusal;

    @Nullable
    Reply reply;

    @Nullable
    Request next;

    public Request(Pipeline pipeline, Command command, CommandSpec spec) {
        this.pipeline = pipeline;
        this.command = command.retain();
        this.spec = spec;
        arrivedAt = pipeline.now();
    }

    /** Holds the place of a reply that the proxy gives itself. */
    static Request answered(Pipeline pipeline, Reply reply) {
        Request request = new Request(pipeline, NOTHING, CommandSpec.UNKNOWN);
        request.counted = false;
        request.state = State.DONE;
        request.reply = reply;
        return request;
    }

    public Request byItself(Consumer<Reply> then) {
        alone = true;
        receiver = then;
        return this;
    }

    @Override
    public void replied(Reply answer) {
        pipeline.replied(this, answer);
    }

    @Override
    public void lost() {
        pipeline.lost(this);
    }

    void dropReply() {
        if (reply != null) {
            reply.release();
            reply = null;
        }
    }
}
