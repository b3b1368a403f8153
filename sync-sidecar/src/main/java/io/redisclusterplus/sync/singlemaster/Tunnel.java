package io.redisclusterplus.sync.singlemaster;

import io.redisclusterplus.text.Text;
import io.redisclusterplus.tls.Pem;
import io.redisclusterplus.tls.Tls;
import io.redisclusterplus.wire.Address;
import io.redisclusterplus.wire.Assignment;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.security.GeneralSecurityException;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManager;
import org.jspecify.annotations.Nullable;

/**
 * A port on loopback that leads to the outside Redis. Redis has one set of TLS settings for clients and masters, and
 * checks no host name, so the sidecar speaks TLS for it.
 */
final class Tunnel implements Importer.Route {
    private static final int CONNECT_MILLIS = 3000;
    private static final int MAX_SOCKETS = 16;

    private final Address outside;
    private final @Nullable SSLSocketFactory tls;
    private final ServerSocket listener = new ServerSocket(0, MAX_SOCKETS, InetAddress.getLoopbackAddress());
    private final Set<Socket> open = ConcurrentHashMap.newKeySet();
    private volatile @Nullable String failure;

    Tunnel(Assignment.Upstream upstream, String authorities) throws IOException {
        outside = upstream.address();
        tls = upstream.tls() ? sockets(authorities) : null;
        Thread.ofPlatform().name("tunnel").daemon().start(this::acceptAll);
    }

    private static SSLSocketFactory sockets(String authorities) throws IOException {
        try {
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(
                    null,
                    authorities.isEmpty()
                            ? null
                            : new TrustManager[] {Tls.trusting(Pem.certificates("ca.crt", authorities))},
                    null);
            return context.getSocketFactory();
        } catch (GeneralSecurityException e) {
            throw new IOException("cannot set TLS up: " + e.getMessage(), e);
        }
    }

    @Override
    public Address entrance() {
        return Address.of((InetSocketAddress) listener.getLocalSocketAddress());
    }

    @Override
    public Optional<String> failure() {
        return Optional.ofNullable(failure);
    }

    private void acceptAll() {
        try {
            while (true) {
                Socket inner = listener.accept();
                if (open.size() < MAX_SOCKETS) {
                    open.add(inner);
                    Thread.ofPlatform().name("tunnel").daemon().start(() -> join(inner));
                } else {
                    inner.close();
                }
            }
        } catch (IOException e) {
            open.forEach(this::drop);
        }
    }

    private void join(Socket inner) {
        Socket plain = new Socket();
        open.add(plain);
        try {
            inner.setTcpNoDelay(true);
            Socket outer = connect(plain);
            failure = null;
            Thread.ofPlatform().name("tunnel").daemon().start(() -> copy(inner, outer, plain));
            copy(outer, inner, inner);
        } catch (IOException e) {
            failure = Text.reason(e);
        } finally {
            drop(inner);
            drop(plain);
        }
    }

    private Socket connect(Socket plain) throws IOException {
        plain.connect(outside.resolve(), CONNECT_MILLIS);
        plain.setTcpNoDelay(true);
        if (tls == null) {
            return plain;
        }
        SSLSocket secure = (SSLSocket) tls.createSocket(plain, outside.host(), outside.port(), true);
        SSLParameters parameters = secure.getSSLParameters();
        parameters.setEndpointIdentificationAlgorithm("HTTPS");
        secure.setSSLParameters(parameters);
        secure.setSoTimeout(CONNECT_MILLIS);
        secure.startHandshake();
        secure.setSoTimeout(0);
        return secure;
    }

    private void copy(Socket from, Socket to, Socket closeAfter) {
        try {
            from.getInputStream().transferTo(to.getOutputStream());
        } catch (IOException e) {
            // Either end has gone, and Redis connects again.
        }
        drop(closeAfter);
    }

    private void drop(Socket socket) {
        open.remove(socket);
        try {
            socket.close();
        } catch (IOException e) {
            // It is closed all the same.
        }
    }

    @Override
    public void close() throws IOException {
        listener.close();
    }
}
