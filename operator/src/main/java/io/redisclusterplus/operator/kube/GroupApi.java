package io.redisclusterplus.operator.kube;

import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.Namespace;
import io.fabric8.kubernetes.api.model.ObjectMetaBuilder;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.ResourceRequirements;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.dsl.base.PatchContext;
import io.fabric8.kubernetes.client.dsl.base.PatchType;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.api.WellKnown;
import io.redisclusterplus.operator.decision.PodState;
import io.redisclusterplus.operator.objects.Names;
import java.time.Clock;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The requests that only a group needs. */
public final class GroupApi extends ObjectApi {
    private final Names names;

    public GroupApi(KubernetesClient client, Names names, Clock clock) {
        super(client, names.resource(), clock);
        this.names = names;
    }

    public StatusWriter status() {
        return new StatusWriter(client, names);
    }

    public boolean namespaceIsBeingDeleted() {
        return Optional.ofNullable(
                        client.namespaces().withName(names.namespace()).get())
                .filter(Namespace::isMarkedForDeletion)
                .isPresent();
    }

    public void route(String podName) {
        Map<String, String> selector = names.selector(Names.POD_NAME_LABEL, podName);
        merge(named(new Service(), names, names.masterService()), Map.of("spec", Map.of("selector", selector)));
    }

    public void label(PodState pod, boolean master) {
        Map<String, String> labels = Map.of(Names.ROLE_LABEL, master ? Names.MASTER : Names.REPLICA);
        merge(named(new Pod(), names, pod.name()), Map.of("metadata", Map.of("uid", pod.uid(), "labels", labels)));
    }

    /** Changes the resources of a running pod's Redis. */
    public void resize(Pod pod, ResourceRequirements resources) {
        Map<String, Object> redis = Map.of("name", WellKnown.REDIS_CONTAINER, "resources", resources);
        String change = json(Map.of("spec", Map.of("containers", List.of(redis))));
        client.resource(pod).subresource("resize").patch(PatchContext.of(PatchType.STRATEGIC_MERGE), change);
    }

    /** Writes {@code spec.storage.enabled: false}, if the resource is still as it was seen. */
    public void turnVolumesOff() {
        Map<String, String> lock =
                Map.of("resourceVersion", names.resource().getMetadata().getResourceVersion());
        merge(reference(names), Map.of("metadata", lock, "spec", Map.of("storage", Map.of("enabled", false))));
    }

    public void removeSwitchoverRequest(String value) {
        String path = "/metadata/annotations/" + WellKnown.SWITCHOVER_ANNOTATION.replace("/", "~1");
        List<Map<String, String>> steps =
                List.of(Map.of("op", "test", "path", path, "value", value), Map.of("op", "remove", "path", path));
        client.resource(reference(names)).patch(PatchContext.of(PatchType.JSON), json(steps));
    }

    /** The newest warning about an object, which is the only place that says why a pod was not created or started. */
    public Optional<String> lastWarning(String uid, Instant notBefore) {
        return client
                .v1()
                .events()
                .inNamespace(names.namespace())
                .withFields(Map.of("involvedObject.uid", uid, "type", "Warning"))
                .list()
                .getItems()
                .stream()
                .filter(event -> event.getLastTimestamp() != null
                        && !Instant.parse(event.getLastTimestamp()).isBefore(notBefore))
                .max(Comparator.comparing(event -> event.getLastTimestamp()))
                .map(event -> event.getMessage());
    }

    static RedisClusterPlus reference(Names names) {
        return named(new RedisClusterPlus(), names, names.group());
    }

    /** Given an object and not just a name, the client patches without reading it first. */
    private static <T extends HasMetadata> T named(T blank, Names names, String name) {
        blank.setMetadata(new ObjectMetaBuilder()
                .withName(name)
                .withNamespace(names.namespace())
                .build());
        return blank;
    }
}
