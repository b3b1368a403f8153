package io.redisclusterplus.proxy.routing;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.proxy.backend.Backend;
import io.redisclusterplus.proxy.backend.BackendLink;
import io.redisclusterplus.proxy.backend.Backends;
import io.redisclusterplus.proxy.backend.Exchange;
import io.redisclusterplus.proxy.backend.Profile;
import io.redisclusterplus.proxy.backend.ServerRefusal;
import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.proxy.spec.CommandSpec;
import io.redisclusterplus.proxy.spec.HashSlot;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A command on its way through a {@link Pipeline}. Most need nothing but the constructor. */
public final class PendingRequest implements Exchange {
    private static final Command NOTHING = Command.of();

    enum State {
        NEW,
        SENT,
        /** It was refused or its link was lost, and it may be sent again. */
        BOUNCED,
        DONE
    }

    /** Who is asked for the reply. */
    enum Source {
        MASTER,
        /** The master, which must also say that it still is one. */
        CONFIRMED_MASTER,
        REPLICA,
        CACHE
    }

    public final Command command;
    public final CommandSpec spec;
    final long arrivedAt;
    final Pipeline pipeline;

    /** The CLIENT CACHING that the client sent just before it. */
    final @Nullable Command caching;

    public int slot = HashSlot.NONE;
    public boolean severalKeys;
    public boolean masterOnly;

    /** The command needs no data, so a replica will do while the master is down. */
    public boolean anyMember;

    public boolean blocking;

    /** The client has closed its side of the connection, and the server has been told so. */
    public boolean hungUp;

    /** Nothing else of its session is in flight with it. */
    public boolean alone;

    /** The request needs a leased link, and must be alone. */
    boolean exclusive;

    /** Whether the metrics count the request: of the parts of one command, they count only the last. */
    public boolean counted = true;

    /** The profile that the client asks to have, when this is the request that tries it. */
    @Nullable
    public Profile candidate;

    /** The one member that it is for. If that cannot be reached, the request counts as done. */
    @Nullable
    public Backend member;

    /** Sends the command in place of the pipeline, where what is sent depends on the link. */
    @Nullable
    public BiConsumer<BackendLink, Exchange> sender;

    /** Gets the reply in place of the client, when its turn comes. */
    @Nullable
    public Consumer<Reply> receiver;

    // The pipeline's own.
    State state = State.NEW;
    int attempts;
    public long sentAt;
    Source source = Source.MASTER;
    int cacheMisses;

    @Nullable
    public Backend sentTo;

    @Nullable
    ServerRefusal refusal;

    @Nullable
    Reply reply;

    @Nullable
    PendingRequest next;

    public PendingRequest(Pipeline pipeline, Command command, CommandSpec spec) {
        this.pipeline = pipeline;
        this.command = command.retain();
        this.spec = spec;
        arrivedAt = pipeline.now();
        caching = pipeline.links.caching();
    }

    /** Holds the place of a reply that the proxy gives itself. */
    static PendingRequest answered(Pipeline pipeline, Reply reply) {
        PendingRequest request = new PendingRequest(pipeline, NOTHING, CommandSpec.UNKNOWN);
        request.counted = false;
        request.finish(reply);
        return request;
    }

    /** Gives the request a link that the client has to itself. */
    public PendingRequest onLeasedLink() {
        alone = true;
        exclusive = true;
        masterOnly = true;
        return this;
    }

    public PendingRequest byItself(Consumer<Reply> then) {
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

    /** The member that must get it, unless the cache or a replica does. */
    @Nullable
    Backend target(Backends backends) {
        if (member != null) {
            return member;
        }
        Backend named = backends.namedIn(refusal);
        if (named != null) {
            return named;
        }
        refusal = null;
        return anyMember ? backends.anyMember() : backends.route(slot).master();
    }

    /** Counts a failed try. {@code why} is the server's refusal, or null if the link was lost or nobody vouched. */
    void noteBounce(@Nullable ServerRefusal why) {
        refusal = why;
        attempts++;
        pipeline.links.noteBounce(requireNonNull(sentTo), why, blocking, sentAt);
    }

    /** Whether the request has come back from a server, and waits to be sent again. */
    public boolean hasBounced() {
        return attempts > 0 && state != State.SENT;
    }

    boolean sentToReplica() {
        return source == Source.REPLICA;
    }

    /** Sends it, with what must go just ahead of it. The reply goes to {@code exchange}, which passes it on. */
    void transmit(BackendLink link, @Nullable ServerRefusal answering, Exchange exchange) {
        pipeline.links.sendPreamble(link, caching, answering, sender != null);
        if (sender == null) {
            link.send(command, exchange);
        } else {
            sender.accept(link, exchange);
        }
        if (blocking) {
            link.allowBlocking();
        }
    }

    /** Ends the request with a reply that the proxy has made. */
    void finish(Reply own) {
        reply = own;
        state = State.DONE;
    }

    void dropReply() {
        if (reply != null) {
            reply.release();
            reply = null;
        }
    }
}
