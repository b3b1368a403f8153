package io.redisclusterplus.operator.console;

import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.redisclusterplus.operator.objects.Names;
import io.vertx.core.http.HttpMethod;
import io.vertx.ext.web.Route;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.io.IOException;
import java.util.Comparator;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * The console's routes. Quarkus serves them on loopback only. The way in is a port-forward, so the API server has
 * checked every caller.
 *
 * <p>The forward's other end is on the user's machine, where a web page could reach it under a name of the page's own.
 * So a request must be addressed to loopback too.
 */
public final class ConsoleRoutes {
    private static final Pattern LOOPBACK = Pattern.compile("(?i)(localhost|127\\.0\\.0\\.1|\\[::1])(:\\d{1,5})?");
    private static final String GROUP = "/api/clusters/:namespace/:name";

    private final Groups groups;
    private final RecentEvents events;
    private final HotKeys hotKeys;
    private final Assets assets = new Assets();

    private interface Page {
        ConsoleResponse of(RoutingContext request) throws IOException;
    }

    private interface Part {
        Object of(Groups.Group group) throws IOException;
    }

    public ConsoleRoutes(Groups groups, KubernetesClient client) throws IOException {
        this.groups = groups;
        events = new RecentEvents(client);
        hotKeys = new HotKeys(client);
    }

    /** They answer every request, so that nothing else on the class path is served. */
    public void addTo(Router router) {
        router.route().order(Integer.MIN_VALUE).handler(ConsoleRoutes::admit);
        serve(
                router.route("/api/clusters"),
                request -> ConsoleResponse.json(groups.all().stream()
                        .map(Summary::of)
                        .sorted(Comparator.comparing(Summary::namespace).thenComparing(Summary::name))
                        .toList()));
        serve(router.route(GROUP), request -> about(request, Detail::of));
        serve(
                router.route(GROUP + "/events"),
                request -> about(request, group -> events.of(new Names(group.resource()))));
        serve(
                router.route(GROUP + "/hotkeys"),
                request -> about(request, group -> hotKeys.of(new Names(group.resource()))));
        serve(
                router.route(),
                request -> assets.at(request.normalizedPath())
                        .orElseGet(() -> ConsoleResponse.text(404, "There is no such page")));
    }

    private static void admit(RoutingContext request) {
        if (!LOOPBACK.matcher(requireNonNullElse(request.request().getHeader("Host"), ""))
                .matches()) {
            ConsoleResponse.text(403, "The console answers only as localhost. Open it with: kubectl rcp console")
                    .send(request.response());
        } else if (!Set.of(HttpMethod.GET, HttpMethod.HEAD)
                .contains(request.request().method())) {
            ConsoleResponse.text(405, "The console is read-only").send(request.response());
        } else {
            request.next();
        }
    }

    /** A page may wait for the API server, so it is made on a worker thread, and beside the others. */
    private static void serve(Route route, Page page) {
        boolean oneAtATime = false;
        route.blockingHandler(
                request -> {
                    try {
                        page.of(request).send(request.response());
                    } catch (IOException e) {
                        request.fail(e);
                    }
                },
                oneAtATime);
    }

    private ConsoleResponse about(RoutingContext request, Part part) throws IOException {
        String namespace = request.pathParam("namespace");
        String name = request.pathParam("name");
        Groups.Group group = groups.find(namespace, name).orElse(null);
        if (group == null) {
            return ConsoleResponse.text(404, "This operator has no cluster " + name + " in the namespace " + namespace);
        }
        try {
            return ConsoleResponse.json(part.of(group));
        } catch (KubernetesClientException e) {
            return ConsoleResponse.text(502, "The API server did not answer: " + e.getMessage());
        }
    }
}
