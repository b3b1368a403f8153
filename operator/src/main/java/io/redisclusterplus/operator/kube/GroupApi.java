package io.redisclusterplus.operator.kube;

import io.fabric8.kubernetes.api.model.EventBuilder;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.Namespace;
import io.fabric8.kubernetes.api.model.ObjectMetaBuilder;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodBuilder;
import io.fabric8.kubernetes.api.model.ResourceRequirements;
import io.fabric8.kubernetes.api.model.ServiceBuilder;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.fabric8.kubernetes.client.dsl.base.PatchContext;
import io.fabric8.kubernetes.client.dsl.base.PatchType;
import io.redisclusterplus.api.RedisClusterPlus;
import io.redisclusterplus.api.WellKnown;
import io.redisclusterplus.operator.decision.PodState;
import io.redisclusterplus.operator.objects.Names;
import io.redisclusterplus.operator.status.GroupEvent;
import java.time.Clock;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The small, targeted writes that one group needs. Each names its object's uid or version, so none hits a namesake. */
public final class GroupApi {
    private static final Logger LOG = LoggerFactory.getLogger(GroupApi.class);

    private final KubernetesClient client;
    private final Names names;
    private final Clock clock;

    public GroupApi(KubernetesClient client, Names names, Clock clock) {
        this.client = client;
        this.names = names;
        this.clock = clock;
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
        client.services()
                .inNamespace(names.namespace())
                .resource(new ServiceBuilder()
                        .withNewMetadata()
                        .withName(names.masterService())
                        .endMetadata()
                        .build())
                .patch(
                        merge(),
                        json(Map.of("spec", Map.of("selector", names.selector(Names.POD_NAME_LABEL, podName)))));
    }

    public void label(PodState pod, boolean master) {
        Map<String, String> labels = Map.of(Names.ROLE_LABEL, master ? Names.MASTER : Names.REPLICA);
        client.pods()
                .inNamespace(names.namespace())
                .resource(new PodBuilder()
                        .withNewMetadata()
                        .withName(pod.name())
                        .endMetadata()
                        .build())
                .patch(merge(), json(Map.of("metadata", Map.of("uid", pod.uid(), "labels", labels))));
    }

    /** Deletes that very object, as it was seen. */
    public void delete(HasMetadata object) {
        client.resource(object)
                .lockResourceVersion(object.getMetadata().getResourceVersion())
                .delete();
    }

    /** Merges these fields into an object's metadata, if it is still as it was seen. */
    public void changeMetadata(HasMetadata object, Map<String, Object> fields) {
        Map<String, Object> locked = new TreeMap<>(fields);
        locked.put("resourceVersion", object.getMetadata().getResourceVersion());
        client.resource(object).patch(merge(), json(Map.of("metadata", locked)));
    }

    public void annotate(Pod pod, Map<String, String> annotations) {
        client.resource(pod)
                .patch(
                        merge(),
                        json(Map.of(
                                "metadata", Map.of("uid", pod.getMetadata().getUid(), "annotations", annotations))));
    }

    /** Merges these fields into that very object's spec. */
    public void changeSpec(HasMetadata object, Map<String, Object> fields) {
        client.resource(object)
                .patch(
                        merge(),
                        json(Map.of(
                                "metadata", Map.of("uid", object.getMetadata().getUid()), "spec", fields)));
    }

    /** Changes the resources of a running pod's Redis. */
    public void resize(Pod pod, ResourceRequirements resources) {
        client.resource(pod)
                .subresource("resize")
                .patch(
                        PatchContext.of(PatchType.STRATEGIC_MERGE),
                        json(Map.of(
                                "spec",
                                Map.of(
                                        "containers",
                                        List.of(Map.of("name", WellKnown.REDIS_CONTAINER, "resources", resources))))));
    }

    /** Writes {@code spec.storage.enabled: false}, if the resource is still as it was seen. */
    public void turnVolumesOff() {
        Map<String, String> lock =
                Map.of("resourceVersion", names.resource().getMetadata().getResourceVersion());
        client.resource(reference(names))
                .patch(merge(), json(Map.of("metadata", lock, "spec", Map.of("storage", Map.of("enabled", false)))));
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

    /** Logs it and makes it an Event. An Event that cannot be written is not worth failing a pass for. */
    public void recordEvent(GroupEvent notice) {
        LOG.info("{}/{}: {}", names.namespace(), names.group(), notice.message());
        String now = clock.instant().truncatedTo(ChronoUnit.SECONDS).toString();
        try {
            client.resource(new EventBuilder()
                            .withNewMetadata()
                            .withGenerateName(names.group() + "-")
                            .withNamespace(names.namespace())
                            .endMetadata()
                            .withNewInvolvedObject()
                            .withApiVersion(names.resource().getApiVersion())
                            .withKind(names.resource().getKind())
                            .withNamespace(names.namespace())
                            .withName(names.group())
                            .withUid(names.resourceUid())
                            .endInvolvedObject()
                            .withType(notice.warning() ? "Warning" : "Normal")
                            .withReason(notice.reason())
                            .withMessage(notice.message())
                            .withFirstTimestamp(now)
                            .withLastTimestamp(now)
                            .withCount(1)
                            .withNewSource("rcp-operator", null)
                            .build())
                    .create();
        } catch (KubernetesClientException e) {
            LOG.warn("Could not write an Event: {}", e.getMessage());
        }
    }

    /** Given an object and not just a name, the client patches without reading it first. */
    static RedisClusterPlus reference(Names names) {
        RedisClusterPlus named = new RedisClusterPlus();
        named.setMetadata(new ObjectMetaBuilder()
                .withName(names.group())
                .withNamespace(names.namespace())
                .build());
        return named;
    }

    private static PatchContext merge() {
        return PatchContext.of(PatchType.JSON_MERGE);
    }

    private String json(Object value) {
        return client.getKubernetesSerialization().asJson(value);
    }
}
