package io.redisclusterplus.proxy.session;

import io.redisclusterplus.proxy.backend.Backend;
import io.redisclusterplus.proxy.backend.Exchange;
import io.redisclusterplus.proxy.backend.Link;
import io.redisclusterplus.proxy.backend.Profile;
import io.redisclusterplus.proxy.backend.Refusal;
import io.redisclusterplus.proxy.command.CommandSpec;
import io.redisclusterplus.proxy.command.Slots;
import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.resp.Reply;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A command on its way through a {@link Pipeline}. Most need nothing but the constructor. */
final class Request implements Exchange {
    private static final Command NOTHING = Command.of();

    enum State {
        NEW,
        SENT,
        /** It was refused or its link was lost, and it may be sent again. */
        BOUNCED,
        DONE
    }

    final Command command;
    final CommandSpec spec;
    final long arrivedAt;
    private final Session session;

    int slot = Slots.NONE;
    boolean severalKeys;
    boolean masterOnly;
    boolean blocking;

    /** Nothing else of its session is in flight with it. */
    boolean alone;

    /** It needs a link of its own, and must be alone. */
    boolean exclusive;

    /** Whether it counts in the metrics: of the parts of one command, only the last does. */
    boolean counted = true;

    /** The profile that the client asks to have, when this is the request that tries it. */
    @Nullable
    Profile candidate;

    /** The one replica that it is for. If that cannot be reached, the request counts as done. */
    @Nullable
    Backend replica;

    /** Sends it in a way that depends on the link. */
    @Nullable
    BiConsumer<Link, Request> sender;

    /** Gets the reply in place of the client, when its turn comes. */
    @Nullable
    Consumer<Reply> receiver;

    // The pipeline's own.
    State state = State.NEW;
    int attempts;
    long sentAt;
    boolean sentToReplica;

    @Nullable
    Backend sentTo;

    @Nullable
    Refusal refusal;

    @Nullable
    Reply reply;

    @Nullable
    Request next;

    Request(Session session, Command command, CommandSpec spec) {
        this.session = session;
        this.command = command.retain();
        this.spec = spec;
        arrivedAt = session.worker.turn.now();
    }

    /** Holds the place of a reply that the proxy gives itself. */
    static Request answered(Session session, Reply reply) {
        Request request = new Request(session, NOTHING, CommandSpec.UNKNOWN);
        request.counted = false;
        request.state = State.DONE;
        request.reply = reply;
        return request;
    }

    Request byItself(Consumer<Reply> then) {
        alone = true;
        receiver = then;
        return this;
    }

    @Override
    public void replied(Reply answer) {
        try {
            session.pipeline.replied(this, answer);
        } catch (RuntimeException | OutOfMemoryError e) {
            // The link is other clients' too.
            session.abort(e);
        }
    }

    @Override
    public void lost() {
        session.pipeline.lost(this);
    }

    void dropReply() {
        if (reply != null) {
            reply.release();
            reply = null;
        }
    }
}
