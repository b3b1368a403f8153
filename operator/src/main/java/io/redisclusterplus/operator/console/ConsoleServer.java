package io.redisclusterplus.operator.console;

import static java.util.Objects.requireNonNullElse;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.redisclusterplus.operator.objects.Names;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Comparator;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Serves the console on loopback only. The way in is a port-forward, so the API server has checked every caller.
 *
 * <p>The forward's other end is on the user's machine, where a web page could reach it under a name of the page's own.
 * So a request must be addressed to loopback too.
 */
public final class ConsoleServer implements AutoCloseable {
    private static final Pattern LOOPBACK = Pattern.compile("(?i)(localhost|127\\.0\\.0\\.1|\\[::1])(:\\d{1,5})?");
    private static final Pattern GROUP = Pattern.compile("/api/clusters/([^/]+)/([^/]+)(/events|/hotkeys)?");
    private static final int REQUESTS_AT_ONCE = 8;

    private final Groups groups;
    private final RecentEvents events;
    private final HotKeys hotKeys;
    private final Assets assets = new Assets();
    private final ExecutorService threads =
            Executors.newFixedThreadPool(REQUESTS_AT_ONCE, Thread.ofVirtual().factory());
    private final HttpServer server;

    public ConsoleServer(int port, Groups groups, KubernetesClient client) throws IOException {
        this.groups = groups;
        events = new RecentEvents(client);
        hotKeys = new HotKeys(client);
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), port), 0);
        server.setExecutor(threads);
        server.createContext("/", exchange -> {
            try (exchange) {
                answer(exchange).send(exchange);
            }
        });
        server.start();
    }

    InetSocketAddress address() {
        return server.getAddress();
    }

    private ConsoleResponse answer(HttpExchange request) throws IOException {
        if (!LOOPBACK.matcher(requireNonNullElse(request.getRequestHeaders().getFirst("Host"), ""))
                .matches()) {
            return ConsoleResponse.text(
                    403, "The console answers only as localhost. Open it with: kubectl rcp console");
        }
        if (!Set.of("GET", "HEAD").contains(request.getRequestMethod())) {
            return ConsoleResponse.text(405, "The console is read-only");
        }
        String path = request.getRequestURI().getPath();
        if (path.equals("/api/clusters")) {
            return ConsoleResponse.json(groups.all().stream()
                    .map(Summary::of)
                    .sorted(Comparator.comparing(Summary::namespace).thenComparing(Summary::name))
                    .toList());
        }
        Matcher parts = GROUP.matcher(path);
        return parts.matches()
                ? about(parts.group(1), parts.group(2), requireNonNullElse(parts.group(3), ""))
                : assets.at(path).orElseGet(() -> ConsoleResponse.text(404, "There is no such page"));
    }

    private ConsoleResponse about(String namespace, String name, String part) throws IOException {
        Groups.Group group = groups.find(namespace, name).orElse(null);
        if (group == null) {
            return ConsoleResponse.text(404, "This operator has no cluster " + name + " in the namespace " + namespace);
        }
        Names names = new Names(group.resource());
        try {
            return ConsoleResponse.json(
                    switch (part) {
                        case "/events" -> events.of(names);
                        case "/hotkeys" -> hotKeys.of(names);
                        default -> Detail.of(group);
                    });
        } catch (KubernetesClientException e) {
            return ConsoleResponse.text(502, "The API server did not answer: " + e.getMessage());
        }
    }

    @Override
    public void close() {
        server.stop(0);
        threads.shutdownNow();
    }
}
