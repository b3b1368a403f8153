package io.redisclusterplus.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.redisclusterplus.testkit.Ports;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(120)
class MonitoringServerTest {
    private final int port = Ports.free();
    private final List<Socket> sockets = new ArrayList<>();
    private final Semaphore waiting = new Semaphore(0);
    private final CompletableFuture<Boolean> done = new CompletableFuture<>();
    private MonitoringServer server;

    @BeforeEach
    void start() throws IOException {
        MonitoringServer.Route slow = request -> {
            waiting.release();
            return HttpResponse.check(done.join());
        };
        server = new MonitoringServer(new InetSocketAddress("127.0.0.1", port), null)
                .route("/ready", request -> HttpResponse.check(true))
                .report("/metrics", slow)
                .longPoll("/drain", request -> request.has("X-Key", "ours"), slow)
                .start();
    }

    @AfterEach
    void stop() throws IOException {
        done.complete(true);
        server.close();
        for (Socket socket : sockets) {
            socket.close();
        }
    }

    private Socket send(String from, String text) throws IOException {
        Socket socket = new Socket(InetAddress.ofLiteral("127.0.0.1"), port, InetAddress.ofLiteral(from), 0);
        sockets.add(socket);
        socket.setSoTimeout(60_000);
        socket.getOutputStream().write(text.getBytes(UTF_8));
        return socket;
    }

    private static String answer(Socket socket) throws IOException {
        return new String(socket.getInputStream().readAllBytes(), UTF_8);
    }

    private String ask(String text) throws IOException {
        return answer(send("127.0.0.1", text));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "GET /ready HT", "GET /metrics HTTP/1.1\r\n\r\n", "GET /ready HTTP/1.1\r\n\r\n"})
    void aProbeGetsThroughAndAPreStopHookStaysWhateverOthersHoldOpen(String held) throws Exception {
        Socket hook = send("127.0.0.1", "GET /drain HTTP/1.1\r\nx-key: ours\r\n\r\n");
        waiting.acquire();
        for (int i = 0; i < 400; i++) {
            send("127.0.0.1", held);
        }

        assertThat(ask("GET /ready?x=1 HTTP/1.1\r\nHost: a\r\n\r\n"))
                .startsWith("HTTP/1.1 200")
                .endsWith("\r\n\r\nyes\n");

        done.complete(true);
        assertThat(answer(hook)).startsWith("HTTP/1.1 200");
    }

    @Test
    void aFloodFromOneAddressClosesNoConnectionOfAnother() throws Exception {
        Socket scrape = send("127.0.0.1", "GET /metrics HTTP/1.1\r\n\r\n");
        waiting.acquire();
        for (int i = 0; i < 400; i++) {
            send("127.0.0.2", "");
        }
        assertThat(ask("HEAD /ready HTTP/1.0\n\n")).startsWith("HTTP/1.1 200").endsWith("\r\n\r\n");

        done.complete(true);

        assertThat(answer(scrape)).startsWith("HTTP/1.1 200");
    }

    @Test
    void aRequestThatIsTooLargeTooSlowOrNotAllowedIsRefused() throws IOException {
        Socket slow = send("127.0.0.1", "GET /ready HTTP/1.1\r\n");

        assertThat(ask("GET /ready HTTP/1.1\r\n" + "A: b\r\n".repeat(51) + "\r\n"))
                .startsWith("HTTP/1.1 400")
                .contains("50 headers");
        assertThat(ask("GET /" + "a".repeat(20_000))).startsWith("HTTP/1.1 400").contains("16 KiB");
        assertThat(ask("PING\r\n\r\n")).startsWith("HTTP/1.1 400");
        assertThat(ask("GET /drain HTTP/1.1\r\nX-Key: theirs\r\n\r\n")).startsWith("HTTP/1.1 403");
        assertThat(ask("GET /other HTTP/1.1\r\n\r\n"))
                .startsWith("HTTP/1.1 404")
                .contains("/ready, /metrics");
        assertThat(answer(slow)).isEmpty();
    }
}
