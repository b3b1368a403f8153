package io.redisclusterplus.proxy.session;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.socket.ChannelInputShutdownReadComplete;
import io.netty.handler.ssl.SslCloseCompletionEvent;
import io.netty.handler.ssl.SslHandler;
import io.redisclusterplus.proxy.backend.Outbox;
import io.redisclusterplus.proxy.backend.Profile;
import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.proxy.resp.RequestReader;
import io.redisclusterplus.proxy.topology.Ticks;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One client's connection: it reads commands while there is room for them.
 *
 * <p>A client that writes faster than the servers answer is no longer read. One that does not read its replies has no
 * more commands run, but is still read up to a limit, because many libraries write a whole pipeline before they read.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Whatever fails closes the channel, and that is handled.
final class Session extends ChannelInboundHandlerAdapter implements Runnable {
    private static final Logger LOG = LoggerFactory.getLogger(Session.class);
    private static final int READ_AHEAD = 64 << 10;
    private static final int READ_AHEAD_OF_REPLIES = 256 << 20;
    private static final int COMMANDS_PER_TURN = 2048;
    private static final int STUCK_SECONDS = 60;

    final Worker worker;
    final EpollSocketChannel channel;
    final RequestReader reader = new RequestReader();
    final Outbox out;
    final Lines lines;
    final Pipeline pipeline;
    final Writes writes;
    final Identity identity;
    Profile profile = Profile.ANONYMOUS;

    @Nullable
    Transaction transaction;

    @Nullable
    Subscriptions subscriptions;

    boolean parked;

    private final Intake intake = new Intake(this);
    private @Nullable Errand errand;
    private @Nullable Runnable onClose;

    /** It has taken every whole command that has arrived. */
    private boolean starved = true;

    private boolean woken;
    private boolean inputEnded;
    private boolean closing;
    private boolean lingering;
    private boolean closed;
    private int stuckSeconds;

    Session(Worker worker, EpollSocketChannel channel, long id) {
        this.worker = worker;
        this.channel = channel;
        out = new Outbox(channel, worker.turn, false);
        lines = new Lines(this, worker);
        pipeline = new Pipeline(this, worker, lines);
        writes = new Writes(worker);
        identity = new Identity(this, id);
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        if (closing || closed) {
            ((ByteBuf) message).release();
            return;
        }
        reader.add((ByteBuf) message);
        worker.turn.readClock();
        pump();
    }

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext context) {
        stuckSeconds = 0;
        if (isEager()) {
            wake();
        }
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
        if (event instanceof ChannelInputShutdownReadComplete || event instanceof SslCloseCompletionEvent) {
            inputEnded = true;
            wake();
        }
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        close();
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable failure) {
        abort(failure);
    }

    /** Whether a reply may let it go on. */
    boolean isEager() {
        return !starved || inputEnded || closing || worker.departure != null;
    }

    /** Goes on before this turn's writes. */
    void wake() {
        if (!woken) {
            woken = true;
            worker.turn.later(this);
        }
    }

    /** Goes on when a link or the topology changes, or in a few milliseconds. */
    void park() {
        worker.park(this);
    }

    @Override
    public void run() {
        woken = false;
        try {
            pump();
        } catch (RuntimeException | OutOfMemoryError e) {
            abort(e);
        }
    }

    private void pump() {
        if (closed) {
            return;
        }
        if (subscriptions != null) {
            subscriptions.renew();
        }
        starved = false;
        int budget = COMMANDS_PER_TURN;
        while (!closed && pipeline.dispatch() && step()) {
            if (--budget == 0) {
                park();
                break;
            }
        }
        if (!closed) {
            settle();
        }
    }

    /** Runs the errand or takes one command. Says whether there may be more to do now. */
    private boolean step() {
        if (errand != null) {
            if (!pipeline.isEmpty() || !errand.advance()) {
                return false;
            }
            errand = null;
            return true;
        }
        if (closing || !pipeline.hasRoom() || !channel.isWritable() || isHeldForDeparture()) {
            return false;
        }
        starved = !intake.take();
        return !starved;
    }

    /** Gives the proxy's own reply, in its turn. */
    void answer(Reply reply) {
        if (pipeline.isEmpty()) {
            out.write(reply);
        } else {
            pipeline.add(Request.answered(this, reply));
        }
    }

    void begin(Errand next) {
        errand = next;
    }

    Subscriptions subscriptions() {
        if (subscriptions == null) {
            subscriptions = new Subscriptions(this);
        }
        return subscriptions;
    }

    boolean isSubscribed() {
        return subscriptions != null && !subscriptions.isEmpty();
    }

    /** Whether it is between two commands that do not belong together. */
    boolean isAtRest() {
        return errand == null && !intake.isDeferring() && transaction == null && !lines.isWatching();
    }

    private boolean isHeldForDeparture() {
        return worker.departure != null && isAtRest() && worker.departure.holds(this);
    }

    /** Decides, when no more can be done now, whether to end and whether to read. */
    private void settle() {
        boolean idle = pipeline.isEmpty() && errand == null;
        if (idle && starved) {
            lines.progressed();
        }
        if (inputEnded && waitsInVain()) {
            out.flush();
            close();
        } else if (idle && (closing || (inputEnded && starved))) {
            finish();
        } else if (worker.departure == null || closing || !worker.departure.takes(this)) {
            keepReading(wantsInput());
        }
    }

    private boolean wantsInput() {
        int limit = channel.isWritable() || !identity.isLoggedIn() ? READ_AHEAD : READ_AHEAD_OF_REPLIES;
        return starved || closing || reader.buffered() < limit;
    }

    /** To ask Netty for more after the end of the input would close the channel, with replies unsent. */
    private void keepReading(boolean read) {
        if (!inputEnded && read != channel.config().isAutoRead()) {
            channel.config().setAutoRead(read);
        }
    }

    /** A client that has hung up must not pop an element later. It may still want one that is there already. */
    private boolean waitsInVain() {
        Request blocked = pipeline.blocked();
        if (blocked != null && worker.turn.now() - blocked.sentAt < 100 * Ticks.MILLISECOND) {
            park();
            return false;
        }
        return blocked != null || (errand != null && errand.mayBlock());
    }

    /** Takes no more commands, and closes once those that it has taken are answered. */
    void closeAfterReplies() {
        closing = true;
        wake();
    }

    /** To close a socket that has unread bytes would reset it, and the client could lose its last replies. */
    private void finish() {
        if (lingering) {
            if (inputEnded && out.backlog() == 0) {
                close();
            }
            return;
        }
        lingering = true;
        closing = true;
        forgetServerState();
        keepReading(true);
        out.flush();
        channel.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(written -> {
            if (inputEnded || !written.isSuccess()) {
                close();
                return;
            }
            SslHandler tls = channel.pipeline().get(SslHandler.class);
            (tls == null ? written : tls.closeOutbound()).addListener(said -> channel.shutdownOutput());
            worker.turn.loop().schedule(this::close, 1, TimeUnit.SECONDS);
        });
    }

    /** Called every second. A client that neither reads nor can be read would otherwise hang for ever. */
    void checkProgress() {
        stuckSeconds = !channel.isWritable() && !channel.config().isAutoRead() ? stuckSeconds + 1 : 0;
        if (stuckSeconds > STUCK_SECONDS) {
            evict("it sent too much without reading its replies");
        }
    }

    long memory() {
        return reader.buffered() + out.backlog() + (transaction == null ? 0 : transaction.bytes());
    }

    void evict(String why) {
        LOG.warn("Closing the client {}: {}", channel.remoteAddress(), why);
        worker.traffic.countEviction();
        close();
    }

    void abort(Throwable failure) {
        if (failure instanceof OutOfMemoryError) {
            evict("the proxy has no memory left for it");
        } else if (!closed && !(failure instanceof IOException) && !(failure.getCause() instanceof IOException)) {
            LOG.warn("Closing the client {}", channel.remoteAddress(), failure);
        }
        close();
    }

    /** Sets what must be released if the client goes away now. */
    void onClose(@Nullable Runnable release) {
        onClose = release;
    }

    boolean isClosed() {
        return closed;
    }

    void close() {
        if (!closed) {
            closed = true;
            channel.close();
            worker.remove(this);
            reader.discard();
            pipeline.abandon();
            intake.dropDeferred();
            forgetServerState();
            if (onClose != null) {
                onClose.run();
            }
        }
    }

    /** Ends its transaction, watches and subscriptions. */
    void forgetServerState() {
        if (transaction != null) {
            transaction.end(false);
        }
        if (subscriptions != null) {
            subscriptions.close();
        }
        lines.dropLease();
        lines.unwatch();
    }
}
