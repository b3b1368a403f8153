package io.redisclusterplus.cli.commands;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Gives fixed answers on loopback, by the end of a request's address. The rule that was added last wins. */
final class FakeApiServer implements AutoCloseable {
    private final HttpServer server;
    private final Path kubeconfig;
    private final List<Rule> rules = new CopyOnWriteArrayList<>();

    private record Rule(String address, int status, UnaryOperator<String> answer) {}

    FakeApiServer(Path folder) throws IOException {
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/", this::answer);
        server.start();
        kubeconfig = Files.writeString(
                folder.resolve("config"), """
                current-context: fake
                contexts: [{name: fake, context: {cluster: fake, user: nobody, namespace: shop}}]
                clusters: [{name: fake, cluster: {server: "http://127.0.0.1:%d"}}]
                users: [{name: nobody, user: {token: none}}]
                """.formatted(server.getAddress().getPort()));
        rules.add(new Rule(".*", 404, body -> json("{kind: Status, code: 404, message: not found}")));
    }

    static String json(String yaml) {
        return new KubernetesSerialization()
                .unmarshal("---\n" + yaml, JsonNode.class)
                .toString();
    }

    /** {@code answer} gets the request's body. */
    void on(String address, UnaryOperator<String> answer) {
        rules.addFirst(new Rule(address, 200, answer));
    }

    void object(String address, String yaml) {
        on(address, body -> json(yaml));
    }

    void forbid(String address) {
        rules.addFirst(new Rule(address, 403, body -> json("{kind: Status, code: 403, message: it is forbidden}")));
    }

    Invocation run(String... arguments) {
        return Invocation.of(Stream.concat(Stream.of("--kubeconfig=" + kubeconfig), Stream.of(arguments))
                .toArray(String[]::new));
    }

    private void answer(HttpExchange exchange) throws IOException {
        try (exchange) {
            Rule rule = rules.stream()
                    .filter(it -> exchange.getRequestURI().toString().matches(".*" + it.address()))
                    .findFirst()
                    .orElseThrow();
            byte[] answer = rule.answer()
                    .apply(new String(exchange.getRequestBody().readAllBytes(), UTF_8))
                    .getBytes(UTF_8);
            exchange.getResponseHeaders().add("Connection", "close");
            exchange.sendResponseHeaders(rule.status(), answer.length);
            exchange.getResponseBody().write(answer);
        }
    }

    @Override
    public void close() {
        server.stop(0);
    }
}
