package io.redisclusterplus.server;

import static java.util.Objects.requireNonNull;

import io.redisclusterplus.time.Deadline;
import io.redisclusterplus.tls.Tls;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.net.ProtocolException;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.FutureTask;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Serves probes and metrics over HTTP, on a port that any pod can reach.
 *
 * <p>A probe must get through whatever others do with the port. The JDK's server turns new connections away when it is
 * full, and so lets idle ones lock the kubelet out. This one takes every connection, and closes one that the {@link
 * EvictionQueue} chooses.
 */
public final class MonitoringServer implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(MonitoringServer.class);
    private static final int MAX_CONNECTIONS = 128;
    private static final int MAX_LONG_POLLS = 8;
    private static final int BACKLOG = 4096;
    private static final int SWEEP_MILLIS = 1000;

    /** How long a client has to send its request, and again to read the answer. */
    private static final Duration PATIENCE = Duration.ofSeconds(5);

    private final ServerSocket listener = new ServerSocket();
    private final @Nullable Tls tls;
    private final Map<String, Route> routes = new LinkedHashMap<>();
    private final Map<String, Predicate<HttpRequest>> longPolls = new HashMap<>();
    private final EvictionQueue<Client> evictable = new EvictionQueue<>();
    private final Set<Client> clients = ConcurrentHashMap.newKeySet();
    private final Semaphore oneReport = new Semaphore(1, true);
    private final ExecutorService threads = Executors.newCachedThreadPool(
            Thread.ofPlatform().name("http").stackSize(256 << 10).daemon().factory());

    /** Answers one path. */
    public interface Route {
        HttpResponse answer(HttpRequest request) throws IOException;
    }

    private final class Client {
        final Socket socket;
        final FutureTask<?> task = new FutureTask<>(() -> serve(this), null);
        volatile @Nullable Deadline deadline = Deadline.in(PATIENCE);

        Client(Socket socket) {
            this.socket = socket;
        }

        boolean isLate() {
            Deadline due = deadline;
            return due != null && due.passed();
        }

        void drop() {
            release();
            task.cancel(true);
        }

        void release() {
            evictable.remove(this);
            clients.remove(this);
            closeQuietly(socket);
        }
    }

    public MonitoringServer(InetSocketAddress listen, @Nullable Tls tls) throws IOException {
        this.tls = tls;
        try {
            listener.bind(listen, BACKLOG);
        } catch (IOException e) {
            listener.close();
            throw new IOException(
                    "cannot listen on " + listen.getHostString() + ":" + listen.getPort() + ": " + e.getMessage(), e);
        }
    }

    /** Adds a route that waits for no other. */
    public MonitoringServer route(String path, Route route) {
        routes.put(path, route);
        return this;
    }

    /** Adds a route that costs time and memory. Such routes are answered one at a time. */
    public MonitoringServer report(String path, Route route) {
        return route(path, request -> {
            try {
                oneReport.acquire();
            } catch (InterruptedException e) {
                throw new InterruptedIOException("the connection was closed");
            }
            try {
                return route.answer(request);
            } finally {
                oneReport.release();
            }
        });
    }

    /**
     * Adds a route that takes minutes, for callers that {@code trusted} knows. A few of them at a time are never closed
     * to make room.
     */
    public MonitoringServer longPoll(String path, Predicate<HttpRequest> trusted, Route route) {
        longPolls.put(path, trusted);
        return route(
                path,
                request -> trusted.test(request)
                        ? route.answer(request)
                        : HttpResponse.text(403, "this is for the pod's own kubelet"));
    }

    public MonitoringServer start() {
        threads.execute(this::acceptAll);
        return this;
    }

    private void acceptAll() {
        while (!listener.isClosed()) {
            try {
                listener.setSoTimeout(clients.isEmpty() ? 0 : SWEEP_MILLIS);
                admit(new Client(listener.accept()));
            } catch (SocketTimeoutException e) {
                // It is time to look at the deadlines.
            } catch (IOException | RejectedExecutionException e) {
                LOG.debug("Cannot accept a connection: {}", e.getMessage());
                LockSupport.parkNanos(Duration.ofMillis(100).toNanos());
            }
            clients.stream().filter(Client::isLate).forEach(Client::drop);
        }
        clients.forEach(Client::drop);
    }

    private void admit(Client client) {
        clients.add(client);
        evictable.put(client, client.socket.getInetAddress(), 1);
        threads.execute(client.task);
        if (evictable.size() > MAX_CONNECTIONS) {
            evictable.poll().ifPresent(Client::drop);
        }
    }

    private void serve(Client client) {
        try {
            client.socket.setTcpNoDelay(true);
            Socket socket = tls == null
                    ? client.socket
                    : tls.context().getSocketFactory().createSocket(client.socket, null, true);
            exchange(client, socket);
            socket.shutdownOutput();
            // To close a socket that has unread bytes would reset it, and the client could lose the answer.
            client.socket.getInputStream().transferTo(OutputStream.nullOutputStream());
        } catch (IOException e) {
            LOG.debug("An HTTP connection ended: {}", e.getMessage());
        } finally {
            client.release();
        }
    }

    private void exchange(Client client, Socket socket) throws IOException {
        HttpRequest request;
        try {
            request = HttpRequest.read(new BufferedInputStream(socket.getInputStream(), 1024));
        } catch (ProtocolException e) {
            HttpResponse.text(400, requireNonNull(e.getMessage())).write(socket.getOutputStream(), true);
            return;
        }
        client.deadline = null;
        if (longPolls.getOrDefault(request.path(), any -> false).test(request)
                && clients.size() - evictable.size() < MAX_LONG_POLLS) {
            evictable.remove(client);
        }
        HttpResponse response = answer(request);
        client.deadline = Deadline.in(PATIENCE);
        response.write(socket.getOutputStream(), !request.method().equals("HEAD"));
    }

    private HttpResponse answer(HttpRequest request) throws IOException {
        Route route = routes.get(request.path().replaceFirst("/$", ""));
        try {
            return route == null
                    ? HttpResponse.text(404, "The routes are " + String.join(", ", routes.keySet()) + ".")
                    : route.answer(request);
        } catch (RuntimeException e) {
            LOG.warn("Could not answer {}", request.path(), e);
            return HttpResponse.text(500, "The log says what failed.");
        }
    }

    private static void closeQuietly(Closeable socket) {
        try {
            socket.close();
        } catch (IOException e) {
            // It is closed all the same.
        }
    }

    /** The port is free when this returns. */
    @Override
    public void close() {
        closeQuietly(listener);
        threads.shutdownNow();
        clients.forEach(Client::drop);
        try {
            threads.awaitTermination(1, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
