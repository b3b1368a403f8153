package io.redisclusterplus.operator.kube;

import io.fabric8.kubernetes.api.model.EventBuilder;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.client.CustomResource;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.fabric8.kubernetes.client.dsl.base.PatchContext;
import io.fabric8.kubernetes.client.dsl.base.PatchType;
import io.redisclusterplus.operator.status.GroupEvent;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The small, targeted requests made for one resource. A write names a uid or a version, so none hits a namesake. */
public class ObjectApi {
    private static final Logger LOG = LoggerFactory.getLogger(ObjectApi.class);

    final KubernetesClient client;
    private final HasMetadata subject;
    private final InstantSource clock;

    public ObjectApi(KubernetesClient client, HasMetadata subject, InstantSource clock) {
        this.client = client;
        this.subject = subject;
        this.clock = clock;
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
        merge(object, Map.of("metadata", locked));
    }

    /** Adds annotations to that very object, whatever else has changed in it. */
    public void annotate(HasMetadata object, Map<String, String> annotations) {
        merge(object, Map.of("metadata", Map.of("uid", object.getMetadata().getUid(), "annotations", annotations)));
    }

    /** Merges these fields into that very object's spec. */
    public void changeSpec(HasMetadata object, Map<String, Object> fields) {
        merge(object, Map.of("metadata", Map.of("uid", object.getMetadata().getUid()), "spec", fields));
    }

    /** Replaces the status if it differs, and says whether it did. */
    public <S> boolean replaceStatus(CustomResource<?, S> resource, S status) {
        if (status.equals(resource.getStatus())) {
            return false;
        }
        CustomResource<?, S> changed = client.getKubernetesSerialization().clone(resource);
        changed.setStatus(status);
        client.resource(changed).updateStatus();
        return true;
    }

    /** Any claim of that namespace. The operator may list claims, and may not get one. */
    public static Optional<PersistentVolumeClaim> claim(KubernetesClient client, String namespace, String name) {
        var claims = client.persistentVolumeClaims().inNamespace(namespace);
        return claims.withField("metadata.name", name).list().getItems().stream()
                .findFirst();
    }

    /** Logs it and makes it an Event. An Event that cannot be written is not worth failing a pass for. */
    public void recordEvent(GroupEvent notice) {
        ObjectMeta about = subject.getMetadata();
        LOG.info("{}/{}: {}", about.getNamespace(), about.getName(), notice.message());
        String now = clock.instant().truncatedTo(ChronoUnit.SECONDS).toString();
        try {
            client.resource(new EventBuilder()
                            .withNewMetadata()
                            .withGenerateName(about.getName() + "-")
                            .withNamespace(about.getNamespace())
                            .endMetadata()
                            .withNewInvolvedObject()
                            .withApiVersion(subject.getApiVersion())
                            .withKind(subject.getKind())
                            .withNamespace(about.getNamespace())
                            .withName(about.getName())
                            .withUid(about.getUid())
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

    void merge(HasMetadata object, Map<String, Object> change) {
        client.resource(object).patch(PatchContext.of(PatchType.JSON_MERGE), json(change));
    }

    String json(Object value) {
        return client.getKubernetesSerialization().asJson(value);
    }
}
