package io.redisclusterplus.operator.console;

import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.api.model.Event;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.redisclusterplus.operator.objects.Names;
import java.util.Comparator;
import java.util.List;

/** A resource's latest Events. */
record RecentEvents(KubernetesClient client) {
    private static final int MOST = 20;

    record Line(String time, boolean warning, String reason, String message) {}

    /** Newest first. The operator's Events of one second are told apart by their versions. */
    List<Line> of(Names names) {
        return client
                .v1()
                .events()
                .inNamespace(names.namespace())
                .withField("involvedObject.uid", names.resourceUid())
                .list()
                .getItems()
                .stream()
                .sorted(Comparator.comparing(RecentEvents::time)
                        .thenComparing(event -> event.getMetadata().getResourceVersion())
                        .reversed())
                .limit(MOST)
                .map(event -> new Line(
                        time(event),
                        "Warning".equals(event.getType()),
                        requireNonNullElse(event.getReason(), ""),
                        requireNonNullElse(event.getMessage(), "")))
                .toList();
    }

    private static String time(Event event) {
        return requireNonNullElse(event.getLastTimestamp(), event.getMetadata().getCreationTimestamp());
    }
}
