package io.redisclusterplus.proxy.backend;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.buffer.Unpooled;
import io.netty.channel.AdaptiveRecvByteBufAllocator;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.handler.ssl.SslHandler;
import io.redisclusterplus.proxy.resp.Command;
import io.redisclusterplus.proxy.resp.Reply;
import io.redisclusterplus.proxy.resp.ReplyScanner;
import io.redisclusterplus.proxy.topology.BackendAccess;
import io.redisclusterplus.wire.Address;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.regex.Pattern;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One pipelined connection to a server. It takes commands only once the server has accepted its {@link Profile}, so
 * none ever runs as another user or in another database.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Whatever fails closes the channel, and that is handled.
public final class BackendLink extends ChannelInboundHandlerAdapter {
    private static final Logger LOG = LoggerFactory.getLogger(BackendLink.class);
    private static final Pattern REFUSAL = Pattern.compile("(WRONGPASS|NOPERM|NOPROTO|ERR (?!max number)).*");
    private static final Command READONLY = Command.of("READONLY");
    private static final Command READWRITE = Command.of("READWRITE");

    private final Backend backend;
    private final Profile profile;
    private final Backends owner;
    private final EpollSocketChannel channel;
    private final Outbox outbox;
    private final ReplyScanner scanner = new ReplyScanner();
    private final Deque<Exchange> waiting = new ArrayDeque<>();
    private final Set<Command> scripts = Collections.newSetFromMap(new WeakHashMap<>());
    private final PartialReply partial = new PartialReply();
    private final @Nullable LoginQueue logins;
    private @Nullable Listener listener;
    private @Nullable Runnable afterGreeting;
    private @Nullable String refusal;
    private long id;
    private boolean retired;
    private int greetings;
    private boolean ready;
    private boolean closed;
    private boolean readOnly;
    private boolean mayBlock;
    private long heardAt;

    /** Is told what the server sends beside the replies that are awaited, and when the link ends. */
    public interface Listener {
        /** The message is valid only during the call. */
        void pushed(Reply message);

        void closed();
    }

    BackendLink(Backend backend, Profile profile, Backends owner, EpollSocketChannel channel) {
        this.backend = backend;
        this.profile = profile;
        this.owner = owner;
        this.channel = channel;
        logins = profile.isAside() ? new LoginQueue() : null;
        outbox = new Outbox(channel, owner.batcher(), true);
        heardAt = owner.batcher().now();
        channel.config()
                .setAllocator(PooledByteBufAllocator.DEFAULT)
                .setRecvByteBufAllocator(new AdaptiveRecvByteBufAllocator(16 << 10, 16 << 10, 1 << 20))
                .setConnectTimeoutMillis(2000)
                .setKeepAlive(true)
                .setTcpNoDelay(true);
        channel.pipeline().addLast(this);
        owner.batcher().loop().register(channel);
    }

    /** The server must accept the commands of {@code setUp} too, before the link is ready. */
    void connect(@Nullable SSLContext tls, List<Command> setUp) {
        if (tls != null) {
            SSLEngine engine = tls.createSSLEngine();
            engine.setUseClientMode(true);
            channel.pipeline().addFirst(new SslHandler(engine));
        }
        Address address = backend.instance().address();
        channel.connect(new InetSocketAddress(address.host(), address.port())).addListener(connected -> {
            if (connected.isSuccess()) {
                greet(setUp);
            } else {
                close();
            }
        });
    }

    /** Goes on with a connection that another process had logged in, and had read {@code unread} from. */
    public void resume(long clientId, byte[] unread) {
        id = clientId;
        ready = true;
        take(channel.alloc().directBuffer(unread.length).writeBytes(unread));
    }

    private void greet(List<Command> setUp) {
        greet(BackendAccess.hello(profile.protocol(), profile.user(), profile.password()));
        if (profile.database() > 0) {
            greet(Command.of("SELECT", Integer.toString(profile.database())));
        }
        setUp.forEach(this::greet);
    }

    private void greet(Command command) {
        greetings++;
        send(command, Exchange.of(reply -> {
            if (reply.isError()) {
                refusal = REFUSAL.matcher(reply.text()).matches() ? reply.text() : null;
                close();
                return;
            }

            if (id == 0) {
                id = reply.field("id").map(Reply::number).orElse(-1L);
            }
            ready = --greetings == 0;
            if (ready) {
                endGreeting();
            }
            owner.changed();
        }));
    }

    /** Runs once the link is ready or closed, which may be now. Only one may wait. */
    void afterGreeting(Runnable then) {
        afterGreeting = then;
        if (ready || closed) {
            endGreeting();
        }
    }

    private void endGreeting() {
        Runnable then = afterGreeting;
        afterGreeting = null;
        if (then != null) {
            then.run();
        }
    }

    /** The server's CLIENT ID for this link. */
    public long id() {
        return id;
    }

    /** Has the link closed when its lease ends, so that it never serves another client. */
    public void retire() {
        retired = true;
    }

    /** Tells the server that no more will come. It answers what it can at once, and then closes the link. */
    public void hangUp() {
        retire();
        outbox.flush();
        channel.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(written -> channel.shutdownOutput());
    }

    public void send(Command command, Exchange exchange) {
        if (closed) {
            exchange.lost();
            return;
        }
        if (logins != null && !waiting.isEmpty()) {
            logins.add(command, exchange);
            return;
        }
        if (waiting.isEmpty()) {
            heardAt = owner.batcher().now();
            mayBlock = false;
        }
        waiting.add(exchange);
        backend.outstanding++;
        post(command);
    }

    /** Sends a command whose replies go to the listener. */
    public void post(Command command) {
        try {
            outbox.write(command.bytes(), command.start(), command.length());
        } catch (OutOfMemoryError e) {
            // Without this command, every later reply would go to the wrong client.
            close();
        }
    }

    public void listen(Listener newListener) {
        listener = newListener;
    }

    /** The command just sent may wait for as long as it likes. */
    public void allowBlocking() {
        mayBlock = true;
    }

    /** Awaits the reply to a blocking command that another process sent. */
    public void expect(Exchange exchange) {
        waiting.add(exchange);
        backend.outstanding++;
        mayBlock = true;
    }

    /** The commands by which scripts were loaded over this link. */
    public Set<Command> scripts() {
        return scripts;
    }

    public Backend backend() {
        return backend;
    }

    public Profile profile() {
        return profile;
    }

    public boolean isReady() {
        return ready;
    }

    public boolean isClosed() {
        return closed;
    }

    /** The error with which the server turned the profile down. */
    public @Nullable String refusal() {
        return refusal;
    }

    /**
     * A node of a cluster answers reads as a replica only after READONLY. A link to a master must not be in that mode,
     * or a master that has just been demoted would answer in place of its successor.
     */
    void readAsReplica(boolean wanted) {
        if (wanted != readOnly && ready) {
            readOnly = wanted;
            send(wanted ? READONLY : READWRITE, Exchange.IGNORED);
        }
    }

    /** For how long the server has sent nothing; of a closed link, its time since then. */
    long quietFor(long now) {
        return now - heardAt;
    }

    /** Whether the server owes an answer that it should give at once. */
    boolean isOwedAnswer() {
        return !ready || (!waiting.isEmpty() && !mayBlock);
    }

    public boolean isIdle() {
        return waiting.isEmpty() && listener == null;
    }

    boolean isReusable() {
        return ready && !retired && isIdle();
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        owner.batcher().readClock();
        heardAt = owner.batcher().now();
        take((ByteBuf) message);
    }

    private void take(ByteBuf in) {
        try {
            int end = in.writerIndex();
            for (int at = in.readerIndex(); at < end && !closed; ) {
                int stop = scanner.scan(in, at, end);
                if (stop >= 0 && partial.isEmpty()) {
                    hand(new Reply(in, at, stop - at));
                } else {
                    partial.add(in, at, (stop < 0 ? end : stop) - at);
                    if (stop >= 0) {
                        partial.finish(this::hand);
                    }
                }
                at = stop < 0 ? end : stop;
            }
        } finally {
            in.release();
        }
    }

    private void hand(Reply reply) {
        if (listener != null && (waiting.isEmpty() || reply.type() == '>')) {
            listener.pushed(reply);
        } else if (reply.type() != '>') {
            Exchange exchange = requireNonNull(waiting.poll(), "the server sent a reply that nothing asked for");
            backend.outstanding--;
            if (logins != null) {
                logins.next(this::send);
            }
            exchange.replied(reply);
        }
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        close();
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable failure) {
        if (!closed && !(failure instanceof IOException)) {
            LOG.warn("Closing a connection to {}: {}", backend.instance(), failure.toString());
        }
        close();
    }

    public EpollSocketChannel channel() {
        return channel;
    }

    /** Writes what it can now, and says whether another process could go on from here. */
    public boolean flush() {
        outbox.flush();
        return outbox.backlog() == 0 && partial.isIntact();
    }

    /** The start of a reply that has not wholly arrived. */
    public byte[] unread() {
        return partial.bytes();
    }

    public void close() {
        if (closed) {
            return;
        }
        if (!ready && refusal == null) {
            backend.failed();
        }
        closed = true;
        ready = false;
        heardAt = owner.batcher().now();
        channel.close();
        partial.discard();
        backend.closed(this, waiting.size());
        if (listener != null) {
            listener.closed();
        }
        for (Exchange exchange; (exchange = waiting.poll()) != null; ) {
            exchange.lost();
        }
        if (logins != null) {
            logins.lost();
        }
        endGreeting();
        owner.changed();
    }
}
