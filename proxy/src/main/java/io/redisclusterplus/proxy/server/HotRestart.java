package io.redisclusterplus.proxy.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.unix.DomainSocketAddress;
import io.netty.channel.unix.FileDescriptor;
import io.netty.channel.unix.Socket;
import io.redisclusterplus.proxy.hotrestart.HandoverSocket;
import io.redisclusterplus.proxy.hotrestart.SessionSnapshot;
import io.redisclusterplus.proxy.topology.Ticks;
import java.io.EOFException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Hands a running proxy's listener and connections to a new process on the same host.
 *
 * <ol>
 *   <li>The new process finds the servers, and connects to the old one's Unix socket.
 *   <li>The old one sends its listener and the scripts that it knows. Both accept now.
 *   <li>The new one says that it has them. If it fails before that, the old one goes on as if nothing had happened.
 *   <li>The old one gives up its addresses, sends each client when nothing of it is in flight, and ends.
 * </ol>
 *
 * Clients' passwords pass through the socket, so only its owner may open it.
 */
final class HotRestart implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(HotRestart.class);
    private static final int VERSION = 1;
    private static final int MAX_PATH = 107;
    private static final int FILE_TYPE = 0xf000;
    private static final int SOCKET_TYPE = 0xc000;

    private final ProxyServer proxy;
    private final Path path;
    private volatile boolean closed;
    private volatile boolean broken;

    private record HandoverHeader(int version, List<String> scripts) {}

    HotRestart(ProxyServer proxy, Path path) throws IOException {
        this.proxy = proxy;
        this.path = path;
        if (path.toString().getBytes(UTF_8).length > MAX_PATH) {
            throw new IOException("the path of the handover socket is longer than " + MAX_PATH + " bytes");
        }
        if (Files.exists(path) && ((int) Files.getAttribute(path, "unix:mode") & FILE_TYPE) != SOCKET_TYPE) {
            throw new IOException(path + " is in the way of the handover socket");
        }
    }

    /** Takes over from a running proxy, and says whether there was one. Its clients arrive later, on another thread. */
    boolean takeOver() throws IOException {
        Socket socket = Socket.newSocketDomain();
        HandoverSocket handover = new HandoverSocket(socket);
        try {
            socket.connect(new DomainSocketAddress(path.toString()));
        } catch (IOException e) {
            handover.close();
            return false;
        }
        try {
            requireOwnSocket();
            proxy.requireServers();
            handover.send(VERSION);
            HandoverHeader header = handover.receive(HandoverHeader.class);
            if (header.version() != VERSION) {
                throw new IOException(
                        "the running proxy hands over in format " + header.version() + ", not " + VERSION);
            }
            header.scripts().forEach(proxy.scripts()::remember);
            proxy.inherit(new EpollServerSocketChannel(handover.receiveSocket()));
            handover.send("listening");
            handover.receive(String.class);
        } catch (IOException e) {
            handover.close();
            throw e;
        }
        Thread.ofPlatform().daemon().name("takeover").start(() -> adoptClients(handover));
        try {
            proxy.openOtherPorts();
        } catch (IOException e) {
            // To end now would close the clients.
            LOG.error("Going on without one of its ports: {}", e.getMessage());
        }
        return true;
    }

    private void requireOwnSocket() throws IOException {
        if (!Files.getAttribute(path, "unix:uid").equals(Files.getAttribute(Path.of("/proc/self"), "unix:uid"))) {
            throw new IOException(path + " belongs to another user");
        }
    }

    private void adoptClients(HandoverSocket handover) {
        int count = 0;
        try (handover) {
            handover.waitForEver();
            for (; ; count++) {
                SessionSnapshot snapshot = handover.receive(SessionSnapshot.class);
                List<EpollSocketChannel> sockets = new ArrayList<>();
                while (sockets.size() <= snapshot.lines().size()) {
                    sockets.add(new EpollSocketChannel(handover.receiveSocket()));
                }
                snapshot.restore(proxy.leastBusyWorker(), sockets);
            }
        } catch (EOFException e) {
            LOG.info("Took over {} clients", count);
        } catch (IOException e) {
            LOG.warn("Took over only {} clients: {}", count, e.getMessage());
        }
    }

    /** Listens for the next process. */
    void awaitSuccessor() throws IOException {
        Socket listener = Socket.newSocketDomain();
        try {
            Files.deleteIfExists(path);
            listener.bind(new DomainSocketAddress(path.toString()));
            Files.setPosixFilePermissions(path, PosixFilePermissions.fromString("rw-------"));
            listener.listen(1);
        } catch (IOException e) {
            listener.close();
            throw new IOException("cannot make the handover socket " + path + ": " + e.getMessage(), e);
        }
        Thread.ofPlatform().daemon().name("succession").start(() -> acceptSuccessors(listener));
    }

    private void acceptSuccessors(Socket listener) {
        try (HandoverSocket closing = new HandoverSocket(listener)) {
            while (!closed) {
                int accepted = listener.accept(new byte[128]);
                if (accepted < 0) {
                    LockSupport.parkNanos(50 * Ticks.MILLISECOND);
                } else {
                    handOver(new HandoverSocket(new Socket(accepted)));
                }
            }
        } catch (IOException e) {
            LOG.error("No process can take over from this one: {}", e.getMessage());
        }
    }

    private void handOver(HandoverSocket handover) throws IOException {
        try (handover) {
            try {
                handover.receive(Integer.class);
                handover.send(new HandoverHeader(VERSION, proxy.scripts().sources()));
                if (closed) {
                    throw new IOException("this one is ending");
                }
                handover.sendSocket(proxy.listener().fd());
                handover.receive(String.class);
            } catch (IOException e) {
                LOG.warn("Going on, because a new process did not take over: {}", e.getMessage());
                return;
            }
            LOG.info("Handing {} clients over", proxy.clients());
            proxy.stepDown();
            send(handover, "released", List.of());
            proxy.drainClients(
                    client -> SessionSnapshot.send(client, (snapshot, sockets) -> send(handover, snapshot, sockets)),
                    () -> broken);
            if (broken) {
                proxy.drainClients(null, () -> false);
            }
            synchronized (this) {
                broken = true;
            }
        }
        proxy.close();
    }

    /** Says whether the successor has the message and its sockets. After one failure, nothing more is sent. */
    private synchronized boolean send(HandoverSocket handover, Object message, List<FileDescriptor> sockets) {
        if (broken) {
            return false;
        }
        try {
            handover.send(message);
            for (FileDescriptor socket : sockets) {
                handover.sendSocket(socket);
            }
        } catch (IOException e) {
            LOG.error("Draining the other clients, because the handover broke off: {}", e.getMessage());
            broken = true;
        }
        return !broken;
    }

    /** Takes no more successors. */
    @Override
    public void close() {
        closed = true;
    }
}
