package io.redisclusterplus.operator.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.model.annotation.Group;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.api.WellKnown;
import io.vertx.core.Vertx;
import io.vertx.ext.web.Router;
import java.io.IOException;
import java.net.Socket;
import java.util.List;
import java.util.Optional;
import java.util.Properties;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ConsoleRoutesTest implements Groups {
    private final Vertx vertx = Vertx.vertx();
    private int port;

    @BeforeEach
    void serve() throws IOException {
        Router router = Router.router(vertx);
        new ConsoleRoutes(this, null).addTo(router);
        port = vertx.createHttpServer()
                .requestHandler(router)
                .listen(0, "127.0.0.1")
                .toCompletionStage()
                .toCompletableFuture()
                .join()
                .actualPort();
    }

    @AfterEach
    void stop() {
        vertx.close();
    }

    @Override
    public List<RedisClusterPlus> all() {
        return List.of();
    }

    @Override
    public Optional<Group> find(String namespace, String name) {
        return Optional.empty();
    }

    private String ask(String request, String host) throws IOException {
        try (Socket socket = new Socket("127.0.0.1", port)) {
            socket.getOutputStream()
                    .write((request + " HTTP/1.1\r\nHost: " + host + "\r\nConnection: close\r\n\r\n").getBytes(UTF_8));
            return new String(socket.getInputStream().readAllBytes(), UTF_8);
        }
    }

    @Test
    void itAnswersOnlyOnLoopbackAndToThatName() throws IOException {
        Properties settings = new Properties();
        settings.load(getClass().getResourceAsStream("/application.properties"));
        assertThat(settings)
                .containsEntry("quarkus.http.host", "127.0.0.1")
                .containsEntry("quarkus.http.port", Integer.toString(WellKnown.CONSOLE_PORT));
        assertThat(ask("GET /api/clusters", "localhost:1234"))
                .startsWith("HTTP/1.1 200")
                .endsWith("[]");
        assertThat(ask("GET /api/clusters", "localhost.example.com")).startsWith("HTTP/1.1 403");
    }

    @Test
    void itIsReadOnlyAndServesItsOwnFilesAlone() throws IOException {
        assertThat(ask("GET /", "127.0.0.1")).contains("default-src 'self'", "<title>");
        assertThat(ask("GET /uplot.js", "127.0.0.1")).contains("text/javascript", "function uPlot");
        assertThat(ask("DELETE /api/clusters/a/b", "127.0.0.1")).startsWith("HTTP/1.1 405");
        assertThat(ask("GET /../application.properties", "127.0.0.1")).startsWith("HTTP/1.1 404");
        assertThat(ask("GET /api/clusters/a/b", "127.0.0.1")).contains(" 404", "no cluster b in the namespace a");
    }
}
