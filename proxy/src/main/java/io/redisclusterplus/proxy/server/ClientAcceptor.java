package io.redisclusterplus.proxy.server;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.epoll.EpollSocketChannel;
import io.redisclusterplus.proxy.connection.Worker;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Gives each accepted connection to an event loop, or turns it away. */
@SuppressWarnings("FutureReturnValueIgnored") // A client that is turned away needs no more care.
final class ClientAcceptor extends ChannelInboundHandlerAdapter {
    private static final Logger LOG = LoggerFactory.getLogger(ClientAcceptor.class);

    private final ProxyServer proxy;
    private final ProxySettings settings;
    private final boolean sentinel;

    ClientAcceptor(ProxyServer proxy, ProxySettings settings, boolean sentinel) {
        this.sentinel = sentinel;
        this.proxy = proxy;
        this.settings = settings;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        EpollSocketChannel client = (EpollSocketChannel) message;
        boolean full = proxy.clients() >= settings.listener().maxClients();
        Worker worker = full ? proxy.workerWithMostGuests().orElse(null) : proxy.leastBusyWorker();
        if (worker != null) {
            client.config().setTcpNoDelay(true).setKeepAlive(true).setTcpKeepIdle(300);
            worker.admit(client, settings.listener().tls(), sentinel, full);
            return;
        }
        context.channel().eventLoop().register(client);
        client.writeAndFlush(Unpooled.copiedBuffer("-ERR max number of clients reached\r\n", ISO_8859_1))
                .addListener(ChannelFutureListener.CLOSE);
    }

    /** Out of file descriptors, most likely. Without a pause the loop would spin on the waiting connection. */
    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable failure) {
        LOG.warn("Cannot accept a client: {}", failure.toString());
        context.channel().config().setAutoRead(false);
        context.executor().schedule(() -> context.channel().config().setAutoRead(true), 1, TimeUnit.SECONDS);
    }
}
