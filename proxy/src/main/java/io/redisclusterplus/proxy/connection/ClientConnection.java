package io.redisclusterplus.proxy.connection;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.socket.ChannelInputShutdownReadComplete;
import io.netty.handler.ssl.SslCloseCompletionEvent;
import io.netty.handler.ssl.SslHandler;
import io.redisclusterplus.proxy.backend.FlushBatcher;
import io.redisclusterplus.proxy.backend.Outbox;
import io.redisclusterplus.proxy.caller.Caller;
import io.redisclusterplus.proxy.routing.ClientChannel;
import io.redisclusterplus.proxy.session.ClientSession;
import io.redisclusterplus.proxy.session.CommandReader;
import io.redisclusterplus.proxy.session.HalfClose;
import io.redisclusterplus.wire.Address;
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
public final class ClientConnection extends ChannelInboundHandlerAdapter implements ClientChannel, Runnable {
    private static final Logger LOG = LoggerFactory.getLogger(ClientConnection.class);
    private static final int READ_AHEAD = 64 << 10;
    private static final int READ_AHEAD_OF_REPLIES = 256 << 20;
    private static final int COMMANDS_PER_TURN = 2048;
    private static final int STUCK_SECONDS = 60;

    private final Worker worker;
    private final FlushBatcher batcher;
    private final EpollSocketChannel channel;
    private final Caller caller;
    private final ClientSession session;
    private final CommandReader commands;
    private final HalfClose halfClose;
    private @Nullable DrainPolicy drain;
    private State state = State.OPEN;

    /** Whether whole commands may have arrived that are not yet taken. */
    private boolean backlog;

    private boolean inputEnded;
    private boolean scheduled;
    private boolean guest;
    private int stuckSeconds;

    /** How far the connection is from its end. It only ever moves down this list. */
    private enum State {
        OPEN,
        /** It takes no more commands, and answers those that it has taken. */
        CLOSING,
        /** Everything is answered, and it waits for the client to read that and hang up. */
        LINGERING,
        CLOSED
    }

    ClientConnection(Worker worker, EpollSocketChannel channel, long id) {
        this.worker = worker;
        this.channel = channel;
        batcher = worker.context.batcher();
        caller = new Caller(this, new Outbox(channel, batcher, false), worker.context);
        session = new ClientSession(caller, worker.shared, id);
        commands = new CommandReader(session);
        halfClose = new HalfClose(caller);
    }

    public ClientSession session() {
        return session;
    }

    public EpollSocketChannel channel() {
        return channel;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        if (state != State.OPEN) {
            ((ByteBuf) message).release();
            return;
        }
        session.reader.add((ByteBuf) message);
        batcher.readClock();
        process();
    }

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext context) {
        stuckSeconds = 0;
        if (awaitsRoom()) {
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

    @Override
    public boolean awaitsRoom() {
        return backlog
                || inputEnded
                || state != State.OPEN
                || drain != null
                || session.invalidations().isHolding();
    }

    @Override
    public void wake() {
        if (!scheduled) {
            scheduled = true;
            batcher.later(this);
        }
    }

    @Override
    public void park() {
        worker.park(this);
    }

    /** The proxy is ending, and this is how its clients leave. */
    void drainBy(DrainPolicy policy) {
        drain = policy;
    }

    @Override
    public void run() {
        scheduled = false;
        try {
            process();
        } catch (RuntimeException | OutOfMemoryError e) {
            abort(e);
        }
    }

    private void process() {
        if (isClosed()) {
            return;
        }
        session.renewFeeds();
        backlog = true;
        int budget = COMMANDS_PER_TURN;
        while (!isClosed() && caller.pipeline.dispatch() && step()) {
            if (--budget == 0) {
                park();
                break;
            }
        }
        session.sendDueInvalidations();
        if (inputEnded && !isClosed()) {
            halfClose.settle();
        }
        trackLogin();
        if (!isClosed()) {
            settle();
        }
    }

    /** Keeps it among the {@link Guests} for as long as it has not logged in. */
    void trackLogin() {
        boolean wasGuest = guest;
        guest = !session.login.isLoggedIn() && !isClosed();
        if (guest) {
            worker.guests.weigh(this);
        } else if (wasGuest) {
            worker.guests.remove(this);
        }
    }

    /** Runs the session's task or takes one command. Says whether there may be more to do now. */
    private boolean step() {
        session.sendDueInvalidations();
        if (caller.task() != null) {
            return caller.advanceTask();
        }
        if (state != State.OPEN || !caller.pipeline.hasRoom() || !channel.isWritable() || isHeldForDrain()) {
            return false;
        }
        backlog = commands.take();
        return backlog;
    }

    private boolean isHeldForDrain() {
        return drain != null && session.isAtRest() && drain.holds(this);
    }

    /** Decides, when no more can be done now, whether to end and whether to read. */
    private void settle() {
        boolean allAnswered = caller.isIdle() && !backlog;
        if (allAnswered) {
            caller.links.progressed();
        }
        if ((caller.isIdle() && state != State.OPEN) || (allAnswered && inputEnded)) {
            linger();
        } else if (drain == null || state != State.OPEN || !drain.takes(this)) {
            keepReading(wantsInput());
        }
    }

    private boolean wantsInput() {
        int limit = channel.isWritable() || !session.login.isLoggedIn() ? READ_AHEAD : READ_AHEAD_OF_REPLIES;
        return !backlog || state != State.OPEN || session.reader.buffered() < limit;
    }

    /** To ask Netty for more after the end of the input would close the channel, with replies unsent. */
    private void keepReading(boolean read) {
        if (!inputEnded && read != channel.config().isAutoRead()) {
            channel.config().setAutoRead(read);
        }
    }

    @Override
    public void hangUp() {
        if (!isClosed()) {
            caller.out.flush();
            close();
        }
    }

    @Override
    public void closeAfterReplies() {
        if (state == State.OPEN) {
            state = State.CLOSING;
        }
        wake();
    }

    /** To close a socket that has unread bytes would reset it, and the client could lose its last replies. */
    private void linger() {
        if (state == State.LINGERING) {
            if (inputEnded && caller.out.backlog() == 0) {
                close();
            }
            return;
        }
        state = State.LINGERING;
        session.forgetServerState();
        keepReading(true);
        caller.out.flush();
        channel.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(written -> {
            if (inputEnded || !written.isSuccess()) {
                close();
                return;
            }
            SslHandler tls = channel.pipeline().get(SslHandler.class);
            (tls == null ? written : tls.closeOutbound()).addListener(said -> channel.shutdownOutput());
            batcher.loop().schedule(this::close, 1, TimeUnit.SECONDS);
        });
    }

    /** Runs every second, and closes a client that neither reads nor can be read, which would hang for ever. */
    void checkProgress() {
        stuckSeconds = !channel.isWritable() && !channel.config().isAutoRead() ? stuckSeconds + 1 : 0;
        if (stuckSeconds > STUCK_SECONDS) {
            evict("it sent too much without reading its replies");
        }
    }

    @Override
    public void evict(String why) {
        LOG.warn("Closing the client {}: {}", channel.remoteAddress(), why);
        caller.context.traffic().evictions.incrementAndGet();
        close();
    }

    @Override
    public void abort(Throwable failure) {
        if (failure instanceof OutOfMemoryError) {
            evict("the proxy has no memory left for it");
        } else if (!isClosed() && !(failure instanceof IOException) && !(failure.getCause() instanceof IOException)) {
            LOG.warn("Closing the client {}", channel.remoteAddress(), failure);
        }
        close();
    }

    @Override
    public boolean isClosed() {
        return state == State.CLOSED;
    }

    @Override
    public boolean isClosing() {
        return state != State.OPEN;
    }

    void close() {
        if (!isClosed()) {
            state = State.CLOSED;
            channel.close();
            worker.remove(this);
            session.release();
        }
    }

    @Override
    public Address remoteAddress() {
        return Address.of(channel.remoteAddress());
    }

    @Override
    public Address localAddress() {
        return Address.of(channel.localAddress());
    }
}
